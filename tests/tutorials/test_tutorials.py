"""Follows each tutorial as a reader would: saves its files, runs its commands, reads the output.

In the output that a page shows, "..." stands for any text, also of several lines.
"""

import os
import pathlib
import re
import shutil
import subprocess

import pytest

from program import OVCAM, ROOT, ovcam

PAGES = sorted((ROOT / "docs/tutorials").glob("*.md"))
BLOCK = re.compile(r"(?:as `([^`]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_tutorial_does_what_it_shows(page, tmp_path):
    text = page.read_text()
    for folder in re.findall(r"Copy the folder \[.*?\]\((.*?)\)", text):
        shutil.copytree(page.parent / folder, tmp_path, dirs_exist_ok=True)
    ovcam("kernel", "--headers", timeout=900)  # so that no command tells of a download
    environment = os.environ | {"PATH": f"{pathlib.Path(OVCAM).parent}:{os.environ['PATH']}"}
    commands = 0
    for name, language, body in BLOCK.findall(text):
        assert name or language == "console", body
        if name:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(body)
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", body, re.MULTILINE):
            done = subprocess.run(command, shell=True, cwd=tmp_path, env=environment, text=True,
                                  stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT, timeout=900)
            pattern = re.escape(shown).replace(re.escape("..."), ".*")
            assert re.fullmatch(pattern, done.stdout, re.DOTALL), f"{command}\n{done.stdout}"
            assert done.returncode == bool(re.search("^(FAIL|FOUND)", shown, re.MULTILINE)), command
            commands += 1
    assert commands >= 3
