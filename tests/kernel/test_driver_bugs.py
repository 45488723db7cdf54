"""Bugs that are planted in Linux's gspca driver fail a run, each with its kind and place.

These share three guests. soak_driver_bugs.py gives every bug a run of its own.
"""

import re

import pytest

import gspca
import memory_bugs
from guest import run_scripts

STREAM = "v4l2-ctl --stream-mmap --stream-count=1"
DRIVER = "/sys/bus/usb/drivers/ov519"
REBIND = f"echo 1-1:1.0 >{DRIVER}/unbind; echo 1-1:1.0 >{DRIVER}/bind || true"

# Each of these jobs ends its guest. No two of its bugs have the same signature.
PLANTED = {
    "leaks": ["leak", "large-leak", "vmalloc-leak", "urb-leak", "error-path-leak"],
    "corruption": ["urb-buffer-after-free", "control-buffer-overrun", "one-byte-overrun",
                   "large-overrun", "write-after-free"],
    "freeze": ["freeze"],
}


def script(*bugs):
    return "".join(f"echo {bug} >{gspca.PARAMETER}\n"
                   f"{REBIND if bug == 'error-path-leak' else STREAM}\n" for bug in bugs)


JOBS = {
    "unchanged": ({}, script("none") + REBIND),
    "failed-probe": ({"timeline": [{"at": "attach", "fault": "sensor-missing"}]},
                     "test ! -e /dev/video0"),
    "unplugged": ({"timeline": [{"at": {"frame": 2}, "fault": "unplug"}]},
                  "v4l2-ctl --stream-mmap || true"),
    "leaks": ({}, script("leak", *PLANTED["leaks"]) + "echo 512 >/proc/sys/kernel/tainted"),
    "corruption": ({}, script(*PLANTED["corruption"])),
    "freeze": ({}, script("freeze")),
}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    return run_scripts(tmp_path_factory.mktemp("bugs"), JOBS, *memory_bugs.driver().options)


@pytest.mark.parametrize("name", ["unchanged", "failed-probe", "unplugged"])
def test_the_unchanged_driver_passes(cases, name):
    assert "ovcam: finished reusable" in cases[name].text("kernel.log")


@pytest.mark.parametrize("name, others", [
    ("leaks", ["[warning] taint W"]), ("corruption", []), ("freeze", [])])
def test_each_bug_has_its_kind_signature_and_line_and_nothing_else_fails(cases, name, others):
    expected = [memory_bugs.BUGS[bug].signature for bug in PLANTED[name]] + others
    assert cases[name].signatures() == sorted(expected), cases[name].failure
    for bug in PLANTED[name]:
        memory_bugs.check_place(bug, cases[name].failure)


def test_a_leak_is_counted(cases):
    assert "leaked memory, 2 allocations of 100 bytes" in cases["leaks"].failure
    assert "leaked memory, 1 allocation of 50000 bytes" in cases["leaks"].failure


@pytest.mark.parametrize("name", ["corruption", "freeze"])
def test_registers_and_guessed_frames_are_left_to_the_log(cases, name):
    for pattern in (r"RAX: ", r" \? \w+\+0x"):
        assert re.search(pattern, (cases[name].out / "kernel.log").read_text())
        assert not re.search(pattern, cases[name].failure)
