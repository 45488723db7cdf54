"""The archive runs in a bare root of another release of Debian than the one that built it."""

import pathlib

import pytest

from program import run
from roots import debian, make_archive

# What Ubuntu's linux-tools-common has as /usr/bin/usbip does the same.
WRAPPER = '#!/bin/sh\nexec "/usr/lib/linux-tools/$(uname -r)/usbip" "$@"\n'


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    assert "bookworm" in pathlib.Path("/etc/os-release").read_text(), "build on the oldest release"
    root = debian("trixie", tmp_path_factory.mktemp("archive") / "root")
    (root.path / "opt/any place").mkdir()
    run("tar", "-xf", make_archive(), "--strip-components=1", "-C", root.path / "opt/any place")
    (root.path / "usr/bin/ovcam").symlink_to("/opt/any place/bin/ovcam")
    return root


def test_it_takes_a_picture_of_a_file_with_no_package_installed(root):
    root.run("ovcam capture -o /tmp/first.png; ovcam capture --scene /tmp/first.png -o /tmp/2.png")
    assert (root.path / "tmp/2.png").read_bytes().startswith(b"\x89PNG")


def test_it_runs_a_guest_and_a_hunt_with_the_packages_that_it_names(root):
    root.install(*root.run("! ovcam vm").partition("to install: apt-get install ")[2].split())
    assert "PASS default camera" in root.run("ovcam vm")
    assert "4 cases" in root.run("ovcam hunt --out /tmp/hunt --cases 4 || test $? = 1")


def test_a_usbip_that_looks_for_the_kernels_release_works_in_the_guest(root):
    root.install("usbip", "qemu-system-x86", "kmod", "xz-utils")
    tools = root.path / "usr/lib/linux-tools/6.8.0-1-azure"
    tools.mkdir(parents=True)
    (root.path / "usr/sbin/usbip").rename(tools / "usbip")
    (root.path / "usr/bin/usbip").write_text(WRAPPER)
    (root.path / "usr/bin/usbip").chmod(0o755)
    assert "05a9:a511" in root.run("ovcam vm -- usbip port")
