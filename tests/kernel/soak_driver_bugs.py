"""Every planted bug fails a plain `ovcam vm` by itself. scripts/soak-kernel runs this."""

import re

import pytest

import memory_bugs
from guest import vm


@pytest.mark.parametrize("name", memory_bugs.BUGS)
def test_bug(tmp_path, name):
    bug = memory_bugs.BUGS[name]
    limit = ["--timeout=30"] if "timed out" in bug.signature else []
    report = vm(*memory_bugs.driver().options, f"--param=gspca_main.bug={name}", *limit, "--out",
                tmp_path, status=1).stdout
    # The exercise may find fault with such a driver too.
    found = re.findall(r"^ *(\[(?:corruption|leak|hang|crash|warning)\] .*)", report, re.MULTILINE)
    assert found == [bug.signature], report
    memory_bugs.check_place(name, report)
