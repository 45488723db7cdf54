"""No output costs the user a file, and none fails in silence."""

import json
import os
import re
import resource
import shutil
import subprocess

import pytest

from program import OVCAM, ROOT, ovcam

DOT = ROOT / "tests/e2e/scenarios/dot.png"
SMALL = ("--size", "320x240")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "film").mkdir()
    for name in ("first.png", "layer.png", "later.png", "film/f-0002.png"):
        shutil.copy(DOT, name)
    (tmp_path / "case").write_text(json.dumps({
        "scene": {"source": "first.png", "layers": [{"picture": "layer.png"}]},
        "timeline": [{"at": "1h", "scene": "later.png"}, {"at": "2h", "scene": "film"}]}))
    (tmp_path / "test.sh").write_text("#!/bin/sh\n")
    (tmp_path / "test.sh").chmod(0o755)
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def refused(folder, arguments):
    before = contents(folder)
    error = ovcam(*arguments.split(), status=2).stderr
    assert "would replace" in error and contents(folder) == before
    return error


def limited(what, most):
    return lambda: resource.setrlimit(what, (most, most))


@pytest.mark.parametrize("victim", ["case", "first.png", "layer.png", "later.png",
                                    "film/f-0002.png", "test.sh"])
def test_no_input_is_replaced_under_another_name(folder, victim):
    os.link(victim, "hard.jsonl")
    assert victim in refused(folder, "run case --trace hard.jsonl -- ./test.sh")


@pytest.mark.parametrize("name, arguments", [
    ("a.pcap", "serve case --listen 127.0.0.1:0 --pcap a.pcap"),
    ("a.vcd", "serial --scene first.png --vcd a.vcd"),
    ("a.png", "capture case -o a.png"),
    ("a-0002.png", "capture case --frames 3 -o a.png"),
    ("a.xml", "run case --junit a.xml -- true")])
def test_every_subcommand_guards_its_outputs(folder, name, arguments):
    os.symlink("first.png", name)
    assert "first.png" in refused(folder, arguments)


@pytest.mark.parametrize("arguments", [
    "run case --trace new --junit dangling -- true", "capture --trace new.png -o ./new.png",
    "serial --link new --trace new"])
def test_two_outputs_may_not_share_a_file(folder, arguments):
    os.symlink("new", "dangling")
    refused(folder, arguments)


@pytest.mark.parametrize("arguments", [
    "serve --listen 127.0.0.1:0 --trace case", "serve --listen 127.0.0.1:0 --pcap first.png",
    "capture -o a.png --vcd case", "vm --junit case"])
def test_a_forgotten_file_name_costs_no_input(folder, arguments):
    refused(folder, arguments)


def test_a_capture_adds_no_picture_to_what_it_films(folder):
    refused(folder, "capture case -o film/new.png")
    ovcam("capture", "case", *SMALL, "--frames", 1, "-o", "film/new.y4m")


def test_an_earlier_recording_is_replaced_whatever_its_name():
    for _ in range(2):
        ovcam("capture", *SMALL, "-o", "a.png", "--trace", "t.yaml", "--pcap", "p", "--vcd", "v")


def test_standard_output_is_added_to_and_may_be_shared(folder):
    (folder / "log").write_text("earlier\n")
    with open("log", "a") as log:
        subprocess.run([OVCAM, "capture", *SMALL, "-o", "a.png", "--trace", "/dev/stdout", "--pcap",
                        "/dev/null", "--vcd", "/dev/null"], stdout=log, check=True)
    lines = (folder / "log").read_text().splitlines()
    assert lines[0] == "earlier" and "time_ms" in lines[1] and lines[-1] == "wrote 1 frame: a.png"


@pytest.mark.parametrize("name", ["old.png", "old.y4m"])
def test_a_capture_that_cannot_write_keeps_the_earlier_file(folder, name):
    (folder / name).write_text("precious")
    assert "File too large" in ovcam("capture", *SMALL, "-o", name, status=2,
                                     preexec_fn=limited(resource.RLIMIT_FSIZE, 1000)).stderr
    ovcam("capture", *SMALL, "--frames", 1, "-o", name, "--trace", "/dev/full", status=1)
    assert (folder / name).read_text() == "precious"


def test_pictures_of_a_longer_capture_are_announced():
    def capture(frames):
        return ovcam("capture", *SMALL, "-q", "--frames", frames, "-o", "a.png").stderr

    assert capture(4) + capture(4) == ""
    assert "a-0004.png is not from this capture" in capture(3)
    assert "2 pictures, a-0003.png to a-0004.png, are not from this capture" in capture(2)


@pytest.mark.parametrize("arguments", [
    "check --print case", "check --schema", "list faults", "list registers --json", "generate man",
    "generate bash", "verify first.png", "run case -- true", "--help", "--version"])
@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
def test_a_result_that_cannot_be_printed_is_a_failure(arguments, redirection):
    done = subprocess.run(["sh", "-c", f'"$0" {arguments} {redirection}', OVCAM], text=True,
                          stderr=subprocess.PIPE)
    assert done.returncode == 1 and "cannot write to standard output" in done.stderr


@pytest.mark.parametrize("arguments", [
    "check case", "verify first.png", "capture -o a.png", "serve --listen 127.0.0.1:0", "serial",
    "run case -- true", "vm", "kernel"])
def test_too_few_descriptors_are_named_as_the_cause(arguments):
    assert "ulimit -n" in ovcam(*arguments.split(), status=2,
                                preexec_fn=limited(resource.RLIMIT_NOFILE, 10)).stderr


@pytest.mark.parametrize("arguments", [
    "capture case --size 320x240 -o a.png --trace t --pcap p --vcd v",
    "run case --cameras 40 --control 127.0.0.1:0 --junit j -- true",
    "run serial.yaml --cameras 40 -- true"])
def test_the_descriptors_asked_for_are_enough(folder, arguments):
    (folder / "serial.yaml").write_text("camera: {bridge: ov528}")
    limit = 10
    while needed := re.search(r"needs at least (\d+)", (done := subprocess.run(
            [OVCAM, *arguments.split()], capture_output=True, text=True, timeout=120,
            preexec_fn=limited(resource.RLIMIT_NOFILE, limit))).stderr):
        assert int(needed[1]) > limit
        limit = int(needed[1])
    assert done.returncode == 0, done.stderr
