"""Roots of Debian's releases, made by debootstrap and kept in build/platforms for the next run."""

import dataclasses
import os
import pathlib
import shutil

from program import OVCAM, ROOT, run

FOLDER = ROOT / "build/platforms"
# The mounts are in a namespace of their own, so they go with the command.
ENTER = 'mount --bind "$0" "$0" && mount --rbind /dev "$0/dev" && mount -t proc proc "$0/proc" ' \
        '&& exec chroot "$0" bash -euo pipefail -c "$1" 2>&1'


@dataclasses.dataclass
class Root:
    path: pathlib.Path

    def run(self, script):
        return run("unshare", "--mount", "sh", "-c", ENTER, self.path, script,
                   env={"PATH": "/usr/bin:/usr/sbin", "HOME": "/root", "LC_ALL": "C.UTF-8",
                        "DEBIAN_FRONTEND": "noninteractive"})

    def install(self, *packages):
        self.run("apt-get update -qq; "
                 f"apt-get install -y -qq --no-install-recommends {' '.join(packages)}")

    def take_source(self):
        """As /src. Files that have not changed keep their times, so a second build is short."""
        (self.path / "src").mkdir(exist_ok=True)
        run("sh", "-c", 'git ls-files -z --cached --others --exclude-standard | '
            'tar -c --null -T - | tar -x -C "$0"', self.path / "src", cwd=ROOT)


def debian(release, path):
    """The root at `path`. A new one has only what debootstrap's smallest variant has."""
    bare = FOLDER / f"{release}-bare"
    if not bare.exists():
        partial = FOLDER / "partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        run("unshare", "--mount", "debootstrap", "--variant=minbase", release, partial)
        partial.rename(bare)
    if not path.exists():
        run("cp", "--archive", bare, path)
    for name in ("resolv.conf", "hosts"):
        shutil.copy(f"/etc/{name}", path / "etc")
    return Root(path)


def conda_forge(name, *packages):
    """The prefix of an environment that has them."""
    prefix = FOLDER / f"conda-{name}"
    if not prefix.exists():
        run("micromamba", "create", "--yes", "--prefix", prefix, "--override-channels",
            "--channel", "conda-forge", *packages)
    return prefix


def make_archive():
    return pathlib.Path(run(ROOT / "scripts/archive", pathlib.Path(OVCAM).parent).split()[-1])


def check_released_bytes(program, *options):
    """Its streams, traces and pictures are those that version 0.1.0 gave on x86-64."""
    run("/usr/bin/python3", "-B", "-m", "pytest", "tests/compatibility/test_released.py", *options,
        cwd=ROOT, env=os.environ | {"OVCAM": str(program)})
