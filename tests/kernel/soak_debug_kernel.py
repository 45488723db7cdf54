"""Each check of the debug kernel is seen to fail. `scripts/soak-kernel debug` runs this."""

import pathlib
import re
import shlex
import shutil
import subprocess

import pytest

from guest import PATIENCE, run_scripts, vm
from program import OVCAM, ovcam

HERE = pathlib.Path(__file__).parent
# By the value of the module's parameter.
SIGNATURES = {
    "read-after-free": "[corruption] use after free in misbehave",
    "read-past-the-end": "[corruption] overrun in misbehave",
    "shift": "[warning] undefined behaviour in misbehave",
    "lock-order": "[warning] warning in misbehave",
    "sleep-in-lock": "[warning] sleep in atomic context in misbehave",
    "leak": "[leak] leak of memory from misbehave",
    "cache-leak": "[leak] leak of memory from misbehave",
}


@pytest.fixture(scope="module")
def tree():
    return ovcam("kernel", "--debug", timeout=3600).stdout.strip()


@pytest.fixture(scope="module")
def module(tree, tmp_path_factory):
    folder = tmp_path_factory.mktemp("module")
    shutil.copytree(HERE / "debug_bugs", folder, dirs_exist_ok=True)
    subprocess.run(["make", "-s", "-C", tree, f"M={folder}", "modules"], check=True)
    return folder / "debug_bugs.ko"


@pytest.fixture(scope="module")
def cases(module):
    return run_scripts(module.parent, {
        name: ({}, f"echo {name} >/sys/module/debug_bugs/parameters/bug")
        for name in ["none", *SIGNATURES]}, "--kernel", "debug", "--module", module, "--coverage",
        "lcov.info")


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_report_is_a_failure_with_its_kind_and_line(cases, name):
    assert cases[name].signatures() == [SIGNATURES[name]], cases[name].failure
    assert re.search(r"misbehave at debug_bugs\.c:\d+", cases[name].failure)


def test_a_sound_module_passes_and_its_lines_are_counted(cases, module):
    cases["none"].check()
    coverage = (module.parent / "lcov.info").read_text()
    assert f"SF:{module.parent}/debug_bugs.c" in coverage
    assert f"FNDA:{len(cases)},misbehave" in coverage


@pytest.mark.parametrize("bridge, source, used, unused", [
    ("ov511+", "ov519.c", "ov511_pkt_scan", "ov518_pkt_scan"),
    ("uvc", "uvc_video.c", "uvc_video_decode_isoc", "uvc_video_decode_bulk")])
def test_the_stock_drivers_pass_and_give_coverage(tree, tmp_path, bridge, source, used, unused):
    vm("--kernel", "debug", "--bridge", bridge, "--coverage", tmp_path / "lcov.info")
    record, = (record for record in (tmp_path / "lcov.info").read_text().split("end_of_record")
               if f"/{source}\n" in record)
    assert re.search(rf"FNDA:[1-9]\d*,{used}\n", record) and f"FNDA:0,{unused}\n" in record


def test_gdb_has_the_kernels_and_the_drivers_source(tree):
    with subprocess.Popen([OVCAM, "vm", "-q", "--kernel", "debug", "--gdb", "127.0.0.1:0", "--",
                           "true"], text=True, stdin=subprocess.DEVNULL,
                          stderr=subprocess.PIPE) as process:
        try:
            process.stderr.readline()
            session = subprocess.run(
                [*shlex.split(process.stderr.readline()), "-nx", "-batch", "-ex", "break sd_init",
                 "-ex", "continue", "-ex", "print/x gspca_dev->dev->descriptor.idProduct", "-ex",
                 "backtrace", "-ex", "delete", "-ex", "detach"],
                capture_output=True, text=True, timeout=PATIENCE).stdout
            assert "= 0xa511" in session and re.search(r"usb_probe_interface .*driver\.c", session)
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
