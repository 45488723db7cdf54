"""Builds Linux's gspca driver from Debian's source package, with bugs planted in it.

A planted bug acts only while `BUG_IS("name")`, so one build serves many tests. Choose one with
`--param gspca_main.bug=name`, or in the guest by writing its name to PARAMETER.
"""

import contextlib
import dataclasses
import fcntl
import functools
import hashlib
import os
import pathlib
import re
import shutil
import subprocess

from guest import PATIENCE, cached_kernel
from program import ROOT, ovcam

PARAMETER = "/sys/module/gspca_main/parameters/bug"
KBUILD = """obj-m := gspca_main.o gspca_ov519.o
gspca_main-y := gspca.o autogain_functions.o
gspca_ov519-y := ov519.o
ccflags-y := -g
"""
# These go at the ends of their files, so that no line of the driver moves.
ENDINGS = {
    "gspca.h": "extern char planted_bug[64];\n"
               "#define BUG_IS(name) sysfs_streq(planted_bug, name)\n",
    "gspca.c": "char planted_bug[64];\nEXPORT_SYMBOL(planted_bug);\n"
               "module_param_string(bug, planted_bug, sizeof planted_bug, 0644);\n",
}


@dataclasses.dataclass(frozen=True)
class Edit:
    """Replaces the first match of a regular expression, searching from the definition of
    `function` on. In `replacement`, \\g<0> is the match."""

    file: str
    function: str
    pattern: str
    replacement: str

    def apply(self, text):
        start = re.search(rf"^(\w.*\W)?{self.function}\([^;{{]*{{", text, re.MULTILINE)
        assert start, f"{self.file} does not define {self.function}"
        match = re.compile(self.pattern).search(text, start.end() - 1)
        assert match, f"{self.function} has nothing like {self.pattern}"
        return text[:match.start()] + match.expand(self.replacement) + text[match.end():]


@dataclasses.dataclass(frozen=True)
class Driver:
    folder: pathlib.Path

    @property
    def options(self):
        """For `ovcam vm`."""
        return [f"--module={self.folder / name}.ko" for name in ("gspca_main", "gspca_ov519")]

    def place_of(self, file, text):
        """Where the one line with this text is, as "ov519.c:123"."""
        lines = (self.folder / file).read_text().splitlines()
        number, = (at for at, line in enumerate(lines, 1) if text in line)
        return f"{file}:{number}"


def build(*edits):
    """The driver with these edits. Each set of edits is built once, and kept in the cache."""
    def fill(folder):
        for file in source().glob("*.[ch]"):
            shutil.copy(file, folder)
        (folder / "Kbuild").write_text(KBUILD)
        for edit in edits:
            (folder / edit.file).write_text(edit.apply((folder / edit.file).read_text()))
        for name, ending in ENDINGS.items():
            (folder / name).write_text((folder / name).read_text() + ending)
        run(["make", "-s", "-C", headers(), f"M={folder}", "modules"])

    digest = hashlib.sha1(repr((edits, KBUILD, ENDINGS)).encode()).hexdigest()[:16]
    return Driver(cache_entry(f"build-{digest}", fill))


@functools.cache
def headers():
    return pathlib.Path(ovcam("kernel", "--headers", timeout=PATIENCE).stdout.strip())


def source():
    """The folder drivers/media/usb/gspca, of the cached kernel's series."""
    series = re.match(r"linux-headers-(\d+\.\d+)", headers().name)[1]
    package = f"linux-source-{series}"

    def fill(folder):
        download = folder / "download"
        download.mkdir()
        run(["sh", ROOT / "runner/vm/scripts/download.sh", "source", series], cwd=download)
        run(["bash", "-o", "pipefail", "-c",
             f"dpkg-deb --fsys-tarfile {package}_*.deb | tar -xO ./usr/src/{package}.tar.xz | "
             f"tar -xJ -C .. --strip-components=5 {package}/drivers/media/usb/gspca"], cwd=download)
        shutil.rmtree(download)

    return cache_entry("source", fill)


def cache_entry(name, fill):
    """A folder beside the cached kernel. Of tests that race, one fills it and the others wait."""
    folder = cached_kernel().with_name(headers().name.replace("linux-headers", "gspca")) / name
    folder.parent.mkdir(exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "complete").exists():
            with contextlib.suppress(FileNotFoundError):
                shutil.rmtree(folder)
            folder.mkdir()
            fill(folder)
            (folder / "complete").touch()
    return folder


def run(command, **options):
    subprocess.run(command, check=True, timeout=PATIENCE, env=os.environ | {"LC_ALL": "C"},
                   **options)
