"""The exercise passes uvcvideo with many kinds of webcam, and fails it with each planted bug.

scripts/soak-kernel runs this.
"""

import dataclasses
import json
from xml.etree import ElementTree

import pytest

import linux_driver
from guest import vm
from program import ROOT

TEST_CARD = {"source": "test-card", "stamp": True}
WEBCAM = {"bridge": "uvc"}
FIRST_PRODUCT = 0x100

KBUILD = """obj-m := uvcvideo.o
uvcvideo-y := $(patsubst $(src)/%.c,%.o,$(wildcard $(src)/uvc_*.c))
ccflags-y := -g
"""
# The camera's product ID chooses the bug, so that one guest can try them all.
ENDINGS = {"uvcvideo.h": "#define BUG_IS(dev, id) ((dev)->udev->descriptor.idProduct == (id))\n"}


@dataclasses.dataclass(frozen=True)
class Bug:
    """`code` goes before the first match of `place` in `function`, where `device` is the driver's
    own. The verdict must have `title` among its failures."""

    file: str
    function: str
    place: str
    device: str
    code: str
    title: str
    camera: dict = dataclasses.field(default_factory=dict)


def in_payload(code, title, **camera):
    return Bug("uvc_video.c", "uvc_video_decode_data", r"maxlen = buf->length",
               "uvc_urb->stream->dev", code, title, camera)


BUGS = {
    "calls-yuyv-full-range": Bug(
        "uvc_v4l2.c", "uvc_v4l2_try_format", r"if \(uvc_format != NULL\)", "stream->dev",
        "fmt->fmt.pix.colorspace = V4L2_COLORSPACE_JPEG;",
        "[wrong-picture] the levels are wrong at 320x240"),
    "loses-a-byte-of-mjpeg": in_payload(
        "if (uvc_urb->stream->cur_format->flags & UVC_FMT_FLAG_COMPRESSED) len -= len > 100;",
        "[bad-stream] frames are damaged after a restart"),
    "takes-too-small-an-alternate": Bug(
        "uvc_video.c", "uvc_video_start_transfer", r"if \(bandwidth == 0\)", "stream->dev",
        "bandwidth /= 2;", "[mistake] alternate-below-commit"),
    "never-stops-on-bulk": Bug(
        "uvc_video.c", "uvc_video_stop_streaming", r"usb_clear_halt", "stream->dev",
        "uvc_video_clock_cleanup(stream); return;",
        "[mistake] the driver left the stream running", {"transfer": "bulk"}),
    "dead-white-balance": Bug(
        "uvc_ctrl.c", "uvc_ctrl_commit_entity", r"if \(!ctrl->dirty\)", "dev",
        "if (ctrl->info.selector == UVC_PU_WHITE_BALANCE_TEMPERATURE_CONTROL) ctrl->dirty = 0;",
        "[wrong-control] white balance has no effect"),
    "leaks-at-start": Bug(
        "uvc_video.c", "uvc_video_start_streaming", r"ret = uvc_commit_video", "stream->dev",
        "void *volatile lost = kmalloc(100, GFP_KERNEL); (void)lost;",
        "[leak] leak of memory from uvc_video_start_streaming"),
}
PRODUCTS = {name: product for product, name in enumerate(BUGS, FIRST_PRODUCT)}

SOUND = {
    "bulk-and-wide": {"camera": WEBCAM | {"transfer": "bulk", "formats": ["mjpeg", "yuyv"],
                                          "sizes": ["640x360", "176x144"]}, "scene": TEST_CARD},
    "large": {"camera": WEBCAM | {"formats": "mjpeg", "sizes": "1920x1080", "rates": 10},
              "scene": TEST_CARD},
    "mixed": {"cameras": [WEBCAM, WEBCAM | {"serial": "B", "optics": "realistic"}],
              "scene": "dead-leaves",
              "timeline": [{"at": "attach", "fault": "unplug", "for": "3s"}]},
}
SCENARIOS = SOUND | {name: {"camera": WEBCAM | bug.camera | {"product": PRODUCTS[name]},
                            "scene": TEST_CARD} for name, bug in BUGS.items()}


def build():
    return linux_driver.Source("uvc", ("uvcvideo",), KBUILD, ENDINGS).build(*(
        linux_driver.Edit(bug.file, bug.function, bug.place,
                          rf"if (BUG_IS({bug.device}, {PRODUCTS[name]})) {{ {bug.code} }} \g<0>")
        for name, bug in BUGS.items()))


@pytest.fixture(scope="module")
def failures(request, tmp_path_factory):
    """Of each scenario that was selected."""
    folder = tmp_path_factory.mktemp("webcam-bugs")
    names = [item.callspec.params["name"] for item in request.session.items
             if "failures" in item.fixturenames]
    for name in names:
        (folder / f"{name}.yaml").write_text(json.dumps(SCENARIOS[name]))
    vm(*(f"{name}.yaml" for name in names), "--reuse", *build().options, "--junit=junit.xml",
       cwd=folder, status=int(any(name in BUGS for name in names)))
    return {case.get("name"): [found.get("value")
                               for found in case.iterfind(".//property[@name='failure']")]
            for case in ElementTree.parse(folder / "junit.xml").iter("testcase")}


@pytest.mark.parametrize("name", SOUND)
def test_the_unchanged_driver_passes(failures, name):
    assert failures[name] == []


@pytest.mark.parametrize("name", BUGS)
def test_a_bug_has_its_kind_and_signature(failures, name):
    assert BUGS[name].title in failures[name]


def test_the_examples_pass_with_no_command():
    assert "2 of 2 scenarios passed" in vm("--reuse", *ROOT.glob("examples/webcam-*.yaml")).stdout
