#!/usr/bin/python3
"""Times `ovcam vm` from its start to an application's first frame: warm cache, no KVM."""

import argparse
import os
import pathlib
import statistics
import subprocess
import sys
import time

ROOT = pathlib.Path(__file__).resolve().parents[1]
TARGET_SECONDS = 10


def time_to_first_frame(program: str) -> float:
    command = [program, "vm", "--quiet", "--accel", "tcg", "--",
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--ovcam", default=os.environ.get("OVCAM", ROOT / "build/test/ovcam"),
                        help="the program (default: $OVCAM, or the test build)")
    options = parser.parse_args()
    subprocess.run([options.ovcam, "kernel"], stdout=subprocess.DEVNULL, check=True)
    load = os.getloadavg()[0]
    times = [time_to_first_frame(options.ovcam) for _ in range(options.runs)]
    median = statistics.median(times)
    print(f"first frame after {median:.1f} s, {median / TARGET_SECONDS:.2f} of the "
          f"{TARGET_SECONDS} s target (median of {len(times)}, from {min(times):.1f} to "
          f"{max(times):.1f} s; load {load:.1f} on {os.cpu_count()} cores at the start)")


if __name__ == "__main__":
    main()
