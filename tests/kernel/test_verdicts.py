"""Drivers of the user's own, and what makes a run fail."""

import shutil
import subprocess

import pytest
import yaml

from guest import HERE, PATIENCE, run_scripts, vm
from program import OVCAM, ROOT

EXAMPLE = ROOT / "examples/driver"
PARAMETERS = "/sys/module/trouble/parameters"


def example(name):
    keys = yaml.safe_load((EXAMPLE / name).read_text())
    del keys["name"]
    return keys


# Each of the last five ends its guest.
JOBS = {
    "reads-id": (example("scenario.yaml"), "cat /proc/modules >modules"),
    "status": ({}, "exit 7"),
    "expectation": ({"expect": {"frames_sent": {"min": 1}}}, "true"),
    "log-lacks": ({"expect": {"kernel_log": {"matches": "no such line"}}}, "true"),
    "log-has": ({"expect": {"kernel_log": {"never": "sensor manu.*"}}}, "true"),
    "warns": (example("sensor-wrong-id.yaml"), "true"),
    "warns-at-exit": ({}, f"echo 1 >{PARAMETERS}/warn_at_exit"),
    "oops": ({}, f"echo oops >{PARAMETERS}/now"),
    "hang": ({}, "echo 3 >/proc/sys/kernel/hung_task_timeout_secs\n"
                 f"echo hang >{PARAMETERS}/now"),
    "panic": ({}, "echo c >/proc/sysrq-trigger"),
}


@pytest.fixture(scope="module")
def modules(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modules")
    for source in (EXAMPLE, HERE / "trouble"):
        copy = shutil.copytree(source, folder / source.name)
        subprocess.run(["make", "-f", EXAMPLE / "Makefile", f"OVCAM={OVCAM}"], cwd=copy,
                       check=True, timeout=PATIENCE)
    return folder / "driver/ov511_id.ko", folder / "trouble/trouble.ko"


@pytest.fixture(scope="module")
def cases(tmp_path_factory, modules):
    return run_scripts(tmp_path_factory.mktemp("verdicts"), JOBS,
                       *(f"--module={module}" for module in modules))


def test_the_example_driver_replaces_the_stock_one_and_reads_the_sensors_id(cases):
    case = cases["reads-id"]
    assert "sensor manufacturer 7fa2" in case.text("kernel.log")
    assert "ov511_id" in case.text("modules") and "gspca" not in case.text("modules")


@pytest.mark.parametrize("name, shown", [
    ("status", ["the command ended with exit status 7"]),
    ("expectation", ["frames_sent: expected at least 1, saw 0"]),
    ("log-lacks", ["expected a line that matches 'no such line', saw none"]),
    ("log-has", ["expected no line that matches", "sensor manufacturer 7fa2"]),
    ("warns", ["the kernel warned", "the sensor is not OmniVision's", "ov511_id_probe"]),
    ("warns-at-exit", ["the kernel warned", "trouble on the way out"]),
    ("oops", ["NULL pointer dereference", "misbehave"]),
    ("hang", ["a task hung in the kernel", "misbehave"]),
    ("panic", ["the kernel panicked", "sysrq triggered crash"])])
def test_a_failure_shows_its_cause(cases, name, shown):
    for text in shown:
        assert text in cases[name].failure


def test_a_guest_is_reused_only_while_it_is_healthy(cases):
    booted = [name for name, case in cases.items()
              if "Linux version" in (case.out / "kernel.log").read_text()]
    assert booted == ["reads-id", "warns-at-exit", "oops", "hang", "panic"]


def test_a_module_for_another_kernel_is_refused(modules, tmp_path):
    module = modules[0].read_bytes()
    (tmp_path / "other.ko").write_bytes(module.replace(b"vermagic=", b"vermagic=0"))
    assert "was built for Linux 0" in vm("--module", tmp_path / "other.ko", status=2).stderr
