"""Builds one of Linux's drivers from Debian's source package, with bugs planted in it."""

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
    modules: tuple[str, ...]

    @property
    def options(self):
        """For `ovcam vm`."""
        return [f"--module={self.folder / name}.ko" for name in self.modules]

    def place_of(self, file, text):
        """Where the one line with this text is, as "ov519.c:123"."""
        lines = (self.folder / file).read_text().splitlines()
        number, = (at for at, line in enumerate(lines, 1) if text in line)
        return f"{file}:{number}"


@dataclasses.dataclass(frozen=True)
class Source:
    """A folder of drivers/media/usb. Each of `endings` goes at the end of the file that it is
    listed for, so that no line of the driver moves."""

    name: str
    modules: tuple[str, ...]
    kbuild: str
    endings: dict[str, str]

    def build(self, *edits):
        """The driver with these edits. Each set of edits is built once, and kept in the cache."""
        def fill(folder):
            for file in self.cache_entry("source", self.download).glob("*.[ch]"):
                shutil.copy(file, folder)
            (folder / "Kbuild").write_text(self.kbuild)
            for edit in edits:
                (folder / edit.file).write_text(edit.apply((folder / edit.file).read_text()))
            for name, ending in self.endings.items():
                (folder / name).write_text((folder / name).read_text() + ending)
            run(["make", "-s", "-C", headers(), f"M={folder}", "modules"])

        digest = hashlib.sha1(repr((edits, self.kbuild, self.endings)).encode()).hexdigest()[:16]
        return Driver(self.cache_entry(f"build-{digest}", fill), self.modules)

    def download(self, folder):
        """Takes the source of the cached kernel's series."""
        series = re.match(r"linux-headers-(\d+\.\d+)", headers().name)[1]
        package = f"linux-source-{series}"
        download = folder / "download"
        download.mkdir()
        run(["sh", ROOT / "runner/vm/scripts/download.sh", "source", series], cwd=download)
        run(["bash", "-o", "pipefail", "-c",
             f"dpkg-deb --fsys-tarfile {package}_*.deb | tar -xO ./usr/src/{package}.tar.xz | "
             f"tar -xJ -C .. --strip-components=5 {package}/drivers/media/usb/{self.name}"],
            cwd=download)
        shutil.rmtree(download)

    def cache_entry(self, name, fill):
        """A folder beside the cached kernel. Of tests that race, one fills it and the rest wait."""
        home = cached_kernel().with_name(headers().name.replace("linux-headers", self.name))
        home.mkdir(exist_ok=True)
        folder = home / name
        with open(f"{folder}.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (folder / "complete").exists():
                with contextlib.suppress(FileNotFoundError):
                    shutil.rmtree(folder)
                folder.mkdir()
                fill(folder)
                (folder / "complete").touch()
        return folder


@functools.cache
def headers():
    return pathlib.Path(ovcam("kernel", "--headers", timeout=PATIENCE).stdout.strip())


def run(command, **options):
    subprocess.run(command, check=True, timeout=PATIENCE, env=os.environ | {"LC_ALL": "C"},
                   **options)
