"""ovcam builds and runs on each release of Debian, with each compiler."""

import re

import pytest

from roots import FOLDER, debian

RELEASES = {"bookworm": "6.1.", "trixie": "6.12."}


def build(release, compiler):
    root = debian(release, FOLDER / release)
    root.take_source()
    root.run("/src/scripts/install-packages build")
    root.install("clang-19", "kmod", "python3-numpy", "python3-pil", "python3-pytest",
                 "python3-serial", "python3-yaml", "qemu-system-x86", "xz-utils", "zstd")
    root.run(f"cd /src; cmake --preset release -B /{compiler} -DCMAKE_CXX_COMPILER={compiler} "
             f"-DOVCAM_WERROR=ON; cmake --build /{compiler} --parallel $(nproc)")
    return root, f"/{compiler}/ovcam"


@pytest.mark.parametrize("compiler", ["g++", "clang++-19"])
@pytest.mark.parametrize("release", RELEASES)
def test_it_gives_the_released_bytes_and_tests_the_releases_own_kernel(release, compiler):
    root, program = build(release, compiler)
    root.run(f"cd /src; OVCAM={program} python3 -B -m pytest tests/compatibility/test_released.py")
    assert f"\n{RELEASES[release]}" in "\n" + root.run(f"{program} vm -- uname -r")
    for options in ("", "--bridge uvc", "--controller xhci"):
        assert root.run(f"{program} vm {options}").count("PASS default camera") == 1


def test_the_split_kernel_of_trixie_backports_boots():
    root, program = build("trixie", "g++")
    only_backports = "export APT_CONFIG=/tmp/apt XDG_CACHE_HOME=/root/backports; "
    root.run("""sed 's/ trixie / trixie-backports /' /etc/apt/sources.list >/tmp/backports.list
        echo 'Dir::Etc::SourceList "/tmp/backports.list"; Dir::State::Lists "/tmp/none";' >/tmp/apt
        mkdir -p /tmp/none""")
    output = root.run(f"{only_backports} {program} vm -- uname -r")
    assert not re.search(f"^{re.escape(RELEASES['trixie'])}", output, re.MULTILINE)
    assert list(root.path.glob("root/backports/ovcam/kernel/usr/lib/modules/*/vmlinuz"))
    assert "PASS default camera" in root.run(f"{only_backports} {program} vm")
