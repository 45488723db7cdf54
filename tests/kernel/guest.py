"""Runs shell scripts on a real kernel, through `ovcam vm`."""

import contextlib
import dataclasses
import json
import pathlib
import re
import shlex
import subprocess
from xml.etree import ElementTree

from program import OVCAM, ovcam

HERE = pathlib.Path(__file__).parent
GRAB = f"/usr/bin/python3 -I -S {shlex.quote(str(HERE / 'grab.py'))}"
WAIT = 'wait_until() { for _ in $(seq 600); do "$@" && return; sleep 0.1; done; false; }\n'
# Far more than any needs, since the machine may be busy.
PATIENCE = 900


@dataclasses.dataclass
class Case:
    """What came of one scenario."""

    out: pathlib.Path
    failure: str
    output: str

    def check(self):
        assert not self.failure, self.failure + self.output
        return self

    def signatures(self):
        """Of its failures, as "[kind] signature", sorted."""
        return sorted(re.findall(r"^ *(\[[a-z-]+\] .*)", self.failure, re.MULTILINE))

    def text(self, name):
        return (self.check().out / name).read_text()

    def trace(self, kind):
        lines = map(json.loads, self.text("trace.jsonl").splitlines())
        return [line for line in lines if line["kind"] == kind]


def run_scripts(folder, jobs, *options, program=OVCAM, timeout=PATIENCE, **process):
    """`jobs` maps a name to a scenario's keys and a script, which starts in /out. They share a
    guest for as long as it is healthy. Returns a Case for each name."""
    for name, (keys, script) in jobs.items():
        (folder / f"{name}.yaml").write_text(json.dumps(keys))
        (folder / f"{name}.sh").write_text(f"set -e\ncd /out\n{script}\n")
    done = subprocess.run(
        [program, "vm", *(f"{name}.yaml" for name in jobs), "--reuse", "--out", "out", "--junit",
         "junit.xml", *map(str, options), "--", "sh", "-c", '. "./$OVCAM_SCENARIO.sh"'],
        cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=timeout,
        **process)
    assert done.returncode in (0, 1), done.stderr
    cases = {}
    for case in ElementTree.parse(folder / "junit.xml").iter("testcase"):
        name = case.get("name")
        cases[name] = Case(folder / "out" / (name if len(jobs) > 1 else ""),
                           case.findtext("failure", ""), case.findtext("system-out"))
    assert list(cases) == list(jobs), done.stderr
    assert done.returncode == any(case.failure for case in cases.values())
    return cases


def vm(*arguments, **options):
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    return ovcam("vm", *arguments, **{"timeout": PATIENCE} | options)


def cached_kernel():
    return pathlib.Path(ovcam("kernel", timeout=PATIENCE).stdout.strip())


def descendants(parent):
    """The command line of each, by its ID."""
    found = {}
    for children in pathlib.Path(f"/proc/{parent}/task").glob("*/children"):
        for child in children.read_text().split():
            with contextlib.suppress(OSError):
                found[child] = pathlib.Path(f"/proc/{child}/cmdline").read_text()
            found |= descendants(child)
    return found


def verify(recording):
    done = subprocess.run([OVCAM, "verify", "--json", recording], capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    return json.loads(done.stdout)


def driver_complaints(case):
    """What the stock driver logged, other than its greetings."""
    lines = re.findall(r"^(?:ov519|gspca).*", case.output, re.MULTILINE)
    assert any("probing" in line for line in lines), case.output
    return [line for line in lines if not re.search("probing|registered", line)]
