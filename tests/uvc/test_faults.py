"""The faults of the video class, and those of every USB camera as a webcam's host sees them."""

import functools
import json

import pytest

from playing import scenario_file, status_of
from program import ovcam
from serial_client import djpeg
from usbip_client import Disconnected, TransferError
from uvc_client import (BRIGHTNESS, COMMIT, CONTRAST, EOF, ERR, FID, GET_DEF, GET_MAX, PROBE,
                        STREAM_ERROR, content, header, webcam)

SCENE = {"source": "bouncing-ball", "stamp": True}
each_transfer = pytest.mark.parametrize("transfer", ["isochronous", "bulk"])


def frames_with(fault=None, name="yuyv", transfer="isochronous", at="attach", **keys):
    timeline = [{"at": at, "fault": fault, **keys}] if fault else []
    with webcam(*timeline, camera={"transfer": transfer}, scene=SCENE,
                expect={"faults_fired": len(timeline)}) as camera:
        return camera.start(name, 320, 240).frames(4)


clean = functools.cache(frames_with)


def flags(frames, bit):
    return [{payload[1] & bit for payload in payloads} for payloads in frames]


def test_error_bit():
    frames = frames_with("error-bit", count=1)
    assert flags(frames, ERR) == [{ERR}, {0}, {0}, {0}]
    assert list(map(content, frames)) == list(map(content, clean()))
    with webcam({"at": "attach", "fault": "error-bit"}) as camera:
        assert camera.get(STREAM_ERROR) == 0
        camera.start().frames(1)
        assert camera.get(STREAM_ERROR) != 0


def test_stuck_frame_id():
    assert flags(frames_with("stuck-frame-id", at="10ms", count=2), FID) == [{1}, {1}, {1}, {0}]


def test_no_end_of_frame():
    frames = frames_with("no-end-of-frame", count=2)
    assert [payloads[-1][1] & EOF for payloads in frames] == [0, 0, EOF, EOF]


def test_bad_header_length():
    frames = frames_with("bad-header-length", length=200, count=2)
    assert [payload[0] for payload in frames[0][:3]] == [200, 200, 12]


@each_transfer
def test_short_frame(transfer):
    frames = frames_with("short-frame", transfer=transfer, bytes=1000, count=1)
    assert content(frames[0]) == content(clean()[0])[:-1000]
    assert len(content(frames_with("short-frame", transfer=transfer, bytes=10**6)[0])) == 0


def test_long_frame():
    assert content(frames_with("long-frame")[0]) == content(clean()[0]) + bytes(4096)


def test_no_huffman_tables():
    whole = content(clean(name="mjpeg")[0])
    bare = content(frames_with("no-huffman-tables", "mjpeg")[0])
    assert b"\xff\xc4" in whole and b"\xff\xc4" not in bare
    assert (djpeg(bare) == djpeg(whole)).all()


def test_clock_jump():
    def shift(**keys):
        one, other = header(frames_with("clock-jump", **keys)[1][0]), header(clean()[1][0])
        return (one.pts - other.pts) % 2**32, (one.stc - other.stc) % 2**32, one.sof - other.sof
    assert shift() == (48_000_000, 48_000_000, 1000)
    assert shift(clock="source", by="1ms", back=True) == (0, 2**32 - 48_000, 0)


def test_probe_nonsense():
    with webcam({"at": "attach", "fault": "probe-nonsense", "field": "frame-size", "value": 7,
                 "count": 1}) as camera:
        wrong, right = (camera.probe("mjpeg", 320, 240) for _ in range(2))
        assert wrong == right._replace(frame_size=7) != right


def test_probe_refused():
    with webcam({"at": "attach", "fault": "probe-refused", "request": "get-min-max"}) as camera:
        assert camera.refusal(camera.get, PROBE, GET_MAX) == 7
        assert camera.get(PROBE, GET_DEF).format == 1


@each_transfer
def test_inflated_bandwidth(transfer):
    claim = {"bytes": 100_000} if transfer == "bulk" else {}
    with webcam({"at": "attach", "fault": "inflated-bandwidth", **claim}, scene=SCENE,
                camera={"transfer": transfer}) as camera:
        assert camera.start("yuyv", 320, 240).frames(4) == clean(transfer=transfer)
        assert camera.agreed.payload_size == claim.get("bytes", 3072)


def test_a_control_fault_takes_a_control_by_name():
    with webcam({"at": "attach", "fault": "control-stall", "register": "commit"},
                {"at": "attach", "fault": "stuck-register", "register": "brightness"}) as camera:
        assert status_of(camera.set, COMMIT, camera.probe("yuyv", 160, 120)) == -32
        camera.set(BRIGHTNESS, 9)
        camera.set(CONTRAST, 9)
        assert (camera.get(BRIGHTNESS), camera.get(CONTRAST)) == (0, 9)


@each_transfer
def test_faults_of_frames_and_packets_strike_payloads(transfer):
    def sent(*fault, **keys):
        return sum(frames_with(*fault, transfer=transfer, count=1, **keys), [])
    frames = clean(transfer=transfer)
    payloads = sum(frames, [])
    assert sent("drop-sof") == payloads[1:]
    assert sent("drop-frames")[:len(frames[1])] == frames[1]
    assert sent("false-sof")[1][1] == payloads[1][1] ^ FID
    assert sent("duplicate-packets")[:3] == [payloads[0], payloads[0], payloads[2]]
    assert sent("reorder-packets")[:3] == [payloads[1], payloads[0], payloads[2]]
    assert sent("short-packets", length=100)[0] == payloads[0][:100]
    oversized = frames_with("oversized-frame", transfer=transfer, count=1)[0]
    assert len(content(oversized)) == pytest.approx(4 * 320 * 240, rel=0.2)


def test_a_bulk_transfer_fails_with_its_packet():
    with pytest.raises(TransferError) as caught:
        frames_with("packet-error", transfer="bulk", status="EILSEQ")
    assert caught.value.status == -84


@each_transfer
def test_a_long_stall_ends_at_its_stream_time(transfer):
    frames = frames_with("stream-stall", transfer=transfer, **{"for": "1s"})
    assert header(frames[0][0]).pts == 48_000_000


def test_a_bulk_stream_that_stalls_for_good_still_answers_requests():
    with webcam({"at": "attach", "fault": "stream-stall"}, camera={"transfer": "bulk"}) as camera:
        waiting = camera.start().submit_in(1, 16384)
        assert camera.get(CONTRAST) == 50
        assert camera.unlink(waiting) == -104


@each_transfer
def test_an_unplug_ends_the_stream(transfer):
    with pytest.raises((Disconnected, TransferError)):
        frames_with("unplug", transfer=transfer, at={"frame": 2})


FAULTS = [fault["name"] for fault in json.loads(ovcam("list", "faults", "--json").stdout)
          if "uvc" in fault["bridges"]]


@each_transfer
def test_every_fault_fires_bare_and_capture_survives_it(tmp_path, transfer):
    assert len(FAULTS) >= 35
    trace = tmp_path / "trace.jsonl"
    # This host neither sets a control nor asks for a default, and a time-out would only be slow.
    for name in set(FAULTS) - {"stuck-register", "probe-refused", "control-timeout"}:
        keys = {"descriptor": "configuration", "offset": 7} if name == "patch-descriptor" else {}
        with scenario_file({"at": "attach", "fault": name, "count": 1, **keys},
                           camera={"bridge": "uvc", "transfer": transfer, "sizes": "352x288"},
                           scene="noise") as path:
            ovcam("capture", path, "--frames", 3, "--trace", trace, "-o", tmp_path / "a.y4m",
                  status=(0, 1))
        assert '"strike"' in trace.read_text(), name
