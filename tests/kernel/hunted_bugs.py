"""Bugs to plant in the gspca driver that only a fault brings out, and what a hunt must find."""

import dataclasses
import json
import re
import shlex
import subprocess

import yaml

import gspca
from guest import PATIENCE
from memory_bugs import HIDE, plant, skip
from program import OVCAM


@dataclasses.dataclass(frozen=True)
class Bug:
    # Of "[kind] signature".
    pattern: str
    edits: list
    minutes: int = 5
    entries: int = 1


def replace(file, function, pattern, replacement):
    return lambda name: gspca.Edit(file, function, pattern,
                                   replacement.replace("BUG", f'BUG_IS("{name}")'))


BUGS = {
    "probe-leak": Bug(r"\[leak\] leak of memory from gspca_dev_probe2",
                      [skip("gspca_dev_probe2", r"kfree\(gspca_dev->usb_buf\);")]),
    "lost-error-code": Bug(r"\[swallowed-error\] .* fails in (reg_[rw]|i2c_[rw]).*control-", [
        replace("ov519.c", "sd_start", r"return gspca_dev->usb_err;",
                "return BUG ? 0 : gspca_dev->usb_err;")]),
    "missing-length-check": Bug(r"\[corruption\] .*gspca_frame_add", [
        replace("gspca.c", "gspca_frame_add", r"if \((gspca_dev->image_len \+ len >)",
                r"if (!BUG && \1")]),
    # It takes every packet to be long enough for a header.
    "short-packet": Bug(r"\[(crash|corruption|warning)\] .*(ov511_pkt_scan|sd_pkt_scan)", [
        plant("ov511_pkt_scan", f"p = in; {HIDE} memcpy(p + 9, in + 9, len - 9);")]),
    # A packet's error leaves a state behind, on which the path for a wrong size trips.
    "two-faults": Bug(r"\[crash\] null pointer dereference in (ov511_pkt_scan|sd_pkt_scan)", [
        plant("fill_frame", "gspca_dev->exp_too_high_cnt = 1;", "gspca.c", after=r"if \(st\) \{"),
        plant("ov511_pkt_scan", f"p = gspca_dev->exp_too_high_cnt ? NULL : in; {HIDE} p[0] = 0;",
              after=r"pixfmt\.height\) \{")], minutes=10, entries=2),
}


def driver_options(name):
    driver = gspca.build(*(edit(bug) for bug in BUGS for edit in BUGS[bug].edits))
    return [*driver.options, f"--param=gspca_main.bug={name}"]


def findings_in(folder):
    """By "[kind] signature"."""
    report = folder / "report.json"
    found = json.loads(report.read_text())["findings"] if report.exists() else []
    return {f"[{finding['kind']}] {finding['signature']}": finding for finding in found}


def hunt_for(folder, patterns, minutes, *options):
    """Returns a shrunk finding for each pattern, and ends the hunt as soon as it has them."""
    def matches():
        found = findings_in(folder)
        return [next((found[title] for title in found
                      if re.match(pattern, title) and found[title]["shrunk"]), None)
                for pattern in patterns]

    with subprocess.Popen([OVCAM, "hunt", "--out", folder, "--time", f"{minutes}min", *options],
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            for line in process.stderr:
                if line.startswith("shrunk") and all(matches()):
                    process.terminate()
            assert process.wait(PATIENCE) == 1
        finally:
            process.kill()
    assert all(matches()), list(findings_in(folder))
    return matches()


def check_reproducer(folder, finding, entries):
    """It is small, and its command shows the same failure."""
    assert len(yaml.safe_load((folder / finding["scenario"]).read_text())["timeline"]) <= entries
    command = [OVCAM, *shlex.split(finding["command"])[1:]]
    title = f"[{finding['kind']}] {finding['signature']}"
    runs = (subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                           timeout=PATIENCE) for _ in range(4))  # it may be a race
    assert any(title in run.stdout + run.stderr for run in runs)
