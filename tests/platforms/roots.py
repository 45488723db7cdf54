"""Roots of Debian's releases, made by debootstrap and kept in build/platforms for the next run."""

import dataclasses
import pathlib
import shutil
import subprocess

from program import OVCAM, ROOT

FOLDER = ROOT / "build/platforms"
# The mounts are in a namespace of their own, so they go with the command.
ENTER = 'mount --bind "$0" "$0" && mount --rbind /dev "$0/dev" && mount -t proc proc "$0/proc" ' \
        '&& exec chroot "$0" bash -euo pipefail -c "$1"'


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), stdin=subprocess.DEVNULL, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
    assert done.returncode == 0, done.stdout[-8000:]
    return done.stdout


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


def debian(release, path):
    """Makes one at `path`, with only what debootstrap's smallest variant has."""
    bare = FOLDER / f"{release}-bare"
    if not bare.exists():
        partial = FOLDER / "partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        run("unshare", "--mount", "debootstrap", "--variant=minbase", release, partial)
        partial.rename(bare)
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
