"""No mishap leaves a report green, and `ovcam vm` checks its files before it boots a guest."""

import contextlib
import fcntl
import os
import resource
import signal
import subprocess
from xml.etree import ElementTree

import pytest

from program import OVCAM, ovcam, wait_until

BASELINE = "ovcam_baseline: 1\nscenarios: {a: clean}\n"
RUN = [OVCAM, "run", "a.yaml", "--junit", "junit.xml", "--"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text("name: a")
    (tmp_path / "known").write_text(BASELINE)
    return tmp_path


def totals():
    report = ElementTree.parse("junit.xml").getroot()
    return tuple(int(report.get(key)) for key in ("tests", "failures", "errors"))


@contextlib.contextmanager
def blocked_run():
    """Gives the process, and the end to read of its standard output, which is full."""
    reader, writer = os.pipe()
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
    with open(reader, "rb") as output, subprocess.Popen([*RUN, "true"], stdout=writer) as process:
        os.close(writer)
        try:
            wait_until(lambda: os.path.exists("junit.xml") and totals() == (1, 1, 0))
            yield process, output
        finally:
            process.kill()


def test_a_killed_run_leaves_an_error_in_place_of_an_earlier_pass():
    subprocess.run([*RUN, "true"], check=True)
    assert totals() == (1, 0, 0)
    assert subprocess.run([*RUN, "sh", "-c", "kill -KILL $PPID"]).returncode == -signal.SIGKILL
    assert totals() == (1, 0, 1)


def test_a_blocked_output_is_not_green_and_ends_on_sigterm():
    with blocked_run() as (process, _):
        process.terminate()
        assert process.wait(60) == 1
    assert totals() == (1, 1, 0)


def test_a_slow_reader_still_gets_its_pass():
    with blocked_run() as (process, output):
        assert b"PASS a\n" in output.read()
        assert process.wait(60) == 0
    assert totals() == (1, 0, 0)


def test_a_verdict_that_cannot_be_printed_fails():
    with open("/dev/full", "w") as full:
        assert subprocess.run([*RUN, "true"], stdout=full).returncode == 1
    assert totals() == (1, 1, 0)


def test_a_disk_that_fills_during_the_run_fails_it():
    with subprocess.Popen([*RUN, "cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as process:
        wait_until(lambda: os.path.exists("junit.xml"))
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (10, 10))
        assert "cannot write the JUnit report" in process.communicate(timeout=60)[0]
    assert process.returncode == 1 and totals() == (1, 0, 1)


def test_a_disk_that_is_full_at_the_start_leaves_no_earlier_pass(folder):
    subprocess.run([*RUN, "true"], check=True)
    ovcam(*RUN[1:], "true", status=2,
          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)))
    assert (folder / "junit.xml").read_text() == ""


def test_vm_plans_every_case_under_a_name_of_its_own(folder):
    (folder / "b.yaml").write_text("name: a")
    ovcam("vm", "a.yaml", "b.yaml", "b.yaml", "--junit", "junit.xml", "--kernel=absent", status=2)
    assert totals() == (3, 0, 3)
    assert [case.get("name") for case in ElementTree.parse("junit.xml").iter("testcase")] == [
        "a", "a (b)", "a (b-2)"]


@pytest.mark.parametrize("arguments, message", [
    ("a.yaml --save-baseline a.yaml", "a.yaml"),
    ("--save-baseline a.yaml", "a.yaml is not a baseline"),
    ("--save-baseline new --junit ./new", "new"),
    ("--baseline known --junit link.xml", "the baseline known"),
    ("--module known --junit link.xml", "the module known"),
    ("out/kernel.log --out out", "the --out file"),
    ("--out new --junit new/trace.jsonl", "the --out file"),
    ("--save-baseline absent/new", "cannot write the baseline"),
    ("--baseline absent", "absent"),
    ("--baseline a.yaml", "a.yaml is not a baseline"),
    ("--baseline known --baseline other", "differs from an earlier baseline on 'a'")])
def test_vm_refuses_files_that_clash_or_are_no_baseline(folder, arguments, message):
    os.symlink("known", "link.xml")
    (folder / "other").write_text(BASELINE.replace("clean", "refused"))
    os.mkdir("out")
    os.link("a.yaml", "out/kernel.log")
    errors = ovcam("vm", *arguments.split(), "--kernel", "no-kernel", status=2).stderr
    assert message in errors and "no-kernel" not in errors
    assert (folder / "a.yaml").read_text() == "name: a"
    assert (folder / "known").read_text() == BASELINE
