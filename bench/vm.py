#!/usr/bin/python3
"""Times `ovcam vm` and `ovcam hunt` with a warm cache and no KVM, each beside a slower way."""

import argparse
import json
import os
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from xml.etree import ElementTree

ROOT = pathlib.Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("OVCAM", str(ROOT / "build/test/ovcam"))
VM = [PROGRAM, "vm", "--accel", "tcg"]
RUNS = 5


def first_frame(*options: str) -> float:
    """From the start of the command to the first bytes of an application's first frame."""
    command = [*VM, "--quiet", *options, "--",
               "v4l2-ctl", "--silent", "--stream-mmap", "--stream-count=1", "--stream-to=-"]
    start = time.monotonic()
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        assert process.stdout and process.stderr
        marker = process.stdout.read(8)
        elapsed = time.monotonic() - start
        process.stdout.read()
        errors = process.stderr.read()
    if process.returncode != 0 or marker != bytes(8):
        sys.exit(f"no frame came:\n{errors.decode()}")
    return elapsed


def guest_after_crash(*options: str) -> float:
    """From the verdict on a kernel that has panicked, until the next guest attaches its camera."""
    scenario = str(ROOT / "torture/routine-close-alone.yaml")
    with subprocess.Popen([*VM, scenario, scenario, "--reuse", *options, "--", "sh", "-c",
                           "echo c >/proc/sysrq-trigger"], stdin=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        times = []
        for awaited in ("FAIL ", "1-1: attached"):
            if not any(line.startswith(awaited) for line in process.stderr):
                sys.exit("the guest did not crash and start again")
            times.append(time.monotonic())
        process.terminate()
        process.stderr.read()
    return times[1] - times[0]


def torture_times(*options: str) -> list[float]:
    """Of every seventh scenario but the first, which has the start and the test-card run."""
    with tempfile.NamedTemporaryFile(suffix=".xml") as junit:
        subprocess.run([*VM, "torture", "--shard", "1/7", "--reuse", "--junit", junit.name,
                        *options], cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True)
        return [float(case.get("time", "nan"))
                for case in ElementTree.parse(junit.name).iter("testcase")][1:]


def compare(title: str, measure: Callable[..., float], *slower: str) -> None:
    measure()  # which saves the guest
    now = statistics.median(measure() for _ in range(RUNS))
    base = measure(*slower)
    print(f"{title}: {now:.2f} s, {now / base:.2f} of the {base:.1f} s with {' '.join(slower)}")


def print_torture() -> None:
    now, base = torture_times(), torture_times("--speed", "1")
    for name, figure in (("median", statistics.median), ("mean", statistics.mean)):
        print(f"a torture scenario, {name} of {len(now)}: {figure(now):.2f} s, "
              f"{figure(now) / figure(base):.2f} of the {figure(base):.1f} s with --speed 1")


def print_hunt(seconds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, "hunt", "--accel", "tcg", "--out", folder, "--time", str(seconds)],
                       stdin=subprocess.DEVNULL, capture_output=True)
        report = json.loads(pathlib.Path(folder, "report.json").read_text())
    print(f"a hunt in the stock driver: {report['cases'] / report['seconds']:.2f} cases a second, "
          f"and {report['reruns'] / report['seconds']:.2f} runs to confirm and shrink findings")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["vm", "hunt"])
    parser.add_argument("--seconds", type=int, default=600, help="of the hunt")
    options = parser.parse_args()
    subprocess.run([PROGRAM, "kernel"], stdout=subprocess.DEVNULL, check=True)
    print(f"load {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores at the start")
    if options.measure == "hunt":
        print_hunt(options.seconds)
    else:
        compare("first frame", first_frame, "--boot")
        compare("a new guest after a crash", guest_after_crash, "--boot")
        print_torture()


if __name__ == "__main__":
    main()
