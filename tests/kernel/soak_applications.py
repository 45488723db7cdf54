"""Measures the table of applications in docs/webcam.md. scripts/soak-kernel runs this."""

import base64
import dataclasses
import glob
import io
import re
import shlex
import subprocess

import numpy
import PIL.Image
import pytest

from applications import COMMANDS, PRELUDE
from guest import run_scripts
from pictures import BARS_RGB, BARS_YUV, BT601, bars_of

CODE = "seen by zbarcam"
LIMITS = {"chromium": 600, "opencv": 300}
STRETCHED = (BARS_YUV - (16, 128, 128)) * 255 / (219, 224, 224)
# What the bars become, and within how many levels. The first that fits is the outcome.
LEVELS = {"right": (BARS_RGB, 8),
          "full-as-limited": (numpy.clip(STRETCHED @ numpy.linalg.inv(BT601).T, 0, 255), 8),
          "limited-as-full": (BARS_RGB * 219 / 255 + 16, 8),
          "rough": (BARS_RGB, 20)}  # from libv4l's conversion to RGB
CAMERAS = {"webcam": {"bridge": "uvc"}, "ov511": {"bridge": "ov511+"},
           "libv4l": {"bridge": "ov511+"}}


@dataclasses.dataclass(frozen=True)
class Trial:
    """`outcome` is a key of LEVELS, "none" or "crash". A code that was read is "right"."""

    camera: str
    application: str
    outcome: str
    flags: str = ""

    def __str__(self):
        return re.sub(r"\W+", "-", f"{self.camera} {self.application} {self.flags}").strip("-")


# With no flag, for each of CAMERAS.
OUTCOMES = {
    "ffmpeg": ("right", "none", "full-as-limited"),
    "gstreamer": ("right", "rough", "rough"),
    "opencv": ("right", "rough", "rough"),
    "fswebcam": ("right", "none", "rough"),
    "motion": ("right", "none", "right"),
    "ustreamer": ("limited-as-full", "none", "crash"),
    "zbarcam": ("right", "right", "right"),
    "chromium": ("right", "none", "full-as-limited"),
}
TRIALS = [
    *(Trial(camera, name, outcome) for name, outcomes in OUTCOMES.items()
      for camera, outcome in zip(CAMERAS, outcomes)),
    Trial("webcam", "ffmpeg", "right", "-input_format mjpeg"),
    Trial("webcam", "gstreamer", "right", "! image/jpeg,width=640 ! jpegdec"),
    Trial("webcam", "ustreamer", "right", "--format=MJPEG"),
    Trial("webcam", "zbarcam", "crash", "--nodisplay"),
    Trial("libv4l", "ffmpeg", "right", "-color_range pc"),
    Trial("ov511", "gstreamer", "right", "! video/x-raw,format=I420"),
    Trial("libv4l", "ustreamer", "crash", "--format=RGB24"),
]


def job(trial):
    keys = {"camera": CAMERAS[trial.camera], "scene": "color-bars"}
    if trial.application == "zbarcam":
        keys["scene"] = {"source": "code.png", "fit": "contain"}
    if (trial.camera, trial.application) == ("webcam", "chromium"):
        # At 30 frames a second, an emulated processor has no time left for the page.
        keys["camera"] = keys["camera"] | {"rates": 5}
        keys["timeline"] = [{"at": {"write": "gain"}, "fault": "unplug", "for": "20s"}]
    preload, = glob.glob("/usr/lib/*/libv4l/v4l2convert.so") if trial.camera == "libv4l" else [""]
    command = shlex.quote(PRELUDE + COMMANDS[trial.application])
    return keys, (f"export GST_REGISTRY_UPDATE=no PRELOAD={preload} FLAGS='{trial.flags}'\n"
                  f"timeout -k 5 {LIMITS.get(trial.application, 60)} sh -c {command} >log 2>&1 "
                  "&& echo 0 >status || echo $? >status")


@pytest.fixture(scope="module")
def cases(request, tmp_path_factory):
    """Of the trials that were selected, in one guest."""
    folder = tmp_path_factory.mktemp("applications")
    subprocess.run(["qrencode", "-s", "12", "-o", folder / "code.png", CODE], check=True)
    # GStreamer's first start lists its plug-ins, which is slow under emulation.
    subprocess.run(["gst-inspect-1.0", "v4l2src"], stdout=subprocess.DEVNULL, check=True)
    chosen = [item.callspec.params["trial"] for item in request.session.items
              if item.module is request.module]
    return run_scripts(folder, {str(trial): job(trial) for trial in chosen}, "--memory=2048",
                       "--timeout=700", timeout=3600)


def bar_levels(content):
    """The mean colour of each bar, above any text that the application has drawn."""
    picture = numpy.array(PIL.Image.open(io.BytesIO(content)).convert("RGB"), float)
    return bars_of(picture[len(picture) // 4:len(picture) // 2]).mean(axis=1)


def outcome_of(content, status):
    if status - 128 in (6, 7, 11):  # SIGABRT, SIGBUS, SIGSEGV
        return "crash"
    if content.strip() == CODE.encode():
        return "right"
    if not content:
        return "none"
    levels = bar_levels(content)
    print("worst error", abs(levels - BARS_RGB).max(), "and white", levels[0])
    return next((name for name, (bars, tolerance) in LEVELS.items()
                 if abs(levels - bars).max() <= tolerance), "none")


@pytest.mark.parametrize("trial", TRIALS, ids=str)
def test_application(cases, trial):
    case = cases[str(trial)]
    log, picture = case.text("log"), case.out / "picture"
    content = picture.read_bytes() if picture.exists() else b""
    assert outcome_of(content, int(case.text("status"))) == trial.outcome, log
    if (trial.camera, trial.application) == ("webcam", "chromium"):
        said = re.findall(r"page: (\w+)", log)
        assert [word for word in said if word != "devicechange"] == [
            "picture", "ended", "left", "returned", "picture", "finished"]
        assert said.count("devicechange") >= 2
        assert outcome_of(base64.b64decode(re.findall(r'base64,([^"]*)', log)[1]), 0) == "right"
