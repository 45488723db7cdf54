"""Every scenario in examples/ passes with a good host, and fails with none."""

import shlex

import numpy as np
import pytest

from program import OVCAM, ROOT, ovcam

CAPTURE = f"{shlex.quote(OVCAM)} capture --from $OVCAM_HOST:$OVCAM_PORT -o clip.y4m --frames"
SERIAL = f"{shlex.quote(OVCAM)} capture --from $OVCAM_SERIAL -o clip.y4m --frames 4"
HOSTS = {
    "alternate-without-endpoint": f"{CAPTURE} 2",
    "dead-sensor": f"! {CAPTURE} 1",
    "flaky-sccb": f"{CAPTURE} 10",
    "lossy-cable": f"{CAPTURE} 25 && ! {shlex.quote(OVCAM)} verify clip.y4m",
    "motion": f"{CAPTURE} 40",
    "serial-brown-out": SERIAL,
    "serial-noisy-line": f"{SERIAL} && {shlex.quote(OVCAM)} verify clip.y4m",
    "unplug-while-streaming":
        f"! {CAPTURE} 20 && for try in $(seq 100); do sleep 0.2; {CAPTURE} 5 && break; done",
    "webcam-bad-frames": f"{CAPTURE} 25 && ! {shlex.quote(OVCAM)} verify clip.y4m",
    "webcam-pair": f"{CAPTURE} 20 && ! {CAPTURE} 20 --busid 1-2 && for try in $(seq 100); do "
                   f"sleep 0.2; {CAPTURE} 5 --busid 1-2 && break; done",
}


def play(folder, name, host, status=0):
    return ovcam("run", ROOT / f"examples/{name}.yaml", "--clock", "fast", "--", "sh", "-c", host,
                 cwd=folder, status=status).stdout


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("examples/*.yaml")))
def test_an_example(tmp_path, name):
    assert "never fired" not in play(tmp_path, name, HOSTS[name])
    assert "expected" in play(tmp_path, name, "true", status=1)


def test_the_square_moves_when_and_where_the_example_says(tmp_path):
    play(tmp_path, "motion", HOSTS["motion"])
    frames = (tmp_path / "clip.y4m").read_bytes().partition(b"\n")[2]
    luma = np.frombuffer(frames, np.uint8).reshape(40, -1)[:, 6:6 + 640 * 480].reshape(40, 480, 640)
    centres = [np.nonzero(picture[240] > 160)[0].mean() + 0.5 for picture in luma]
    # Frame n is exposed at n / 15 s, or one frame later.
    assert any(np.allclose(centres, np.interp((np.arange(40) + late) / 15, (1, 2), (120, 520)),
                           atol=1) for late in (0, 1)), centres
