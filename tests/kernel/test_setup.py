"""Kernels of the user's own, and what `ovcam vm` says when it cannot start."""

import os
import re
import shutil
import subprocess

import pytest

from guest import cached_kernel, vm

WANTED = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay", "vhci-hcd",
          "gspca_ov519"]


@pytest.fixture(scope="module")
def parts():
    """The distribution's image, its modules' folder, and the few of them that a guest needs."""
    root = cached_kernel()
    image, = root.glob("boot/vmlinuz-*")
    folder, = root.glob("lib/modules/*")
    lines = subprocess.check_output(["/sbin/modprobe", "-d", root, "-S", folder.name, "-a",
                                     "--show-depends", *WANTED], text=True).splitlines()
    files = {os.path.relpath(line.split()[1], folder) for line in lines if "insmod" in line}
    return image, folder, sorted(files)


def copy_kernel(parts, image_path, module_folder, without=()):
    image, folder, files = parts
    files = [file for file in files if not any(name in file for name in without)]
    for source, target in [(image, image_path), *((folder / file, module_folder / file)
                                                  for file in [*files, "modules.builtin"])]:
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)
    (module_folder / "modules.order").write_text("".join(f"{file}\n" for file in files))


def make_package(tree, depends=()):
    (tree / "DEBIAN").mkdir(parents=True)
    (tree / "DEBIAN/control").write_text(
        f"Package: {tree.name}\nVersion: 1\nArchitecture: all\nMaintainer: none\n"
        f"Description: test\n{'Depends: ' + ', '.join(depends) if depends else ''}\n")
    subprocess.run(["dpkg-deb", "-Znone", "--build", tree, f"{tree}.deb"], check=True)
    return f"{tree}.deb"


def copy_config(parts, target, **changes):
    image, folder, _ = parts
    text = image.with_name(f"config-{folder.name}").read_text()
    for option, value in changes.items():
        text = re.sub(f"(?m)^{option}=.*", f"{option}={value}", text)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(text)


@pytest.mark.parametrize("places", [
    ("image/boot/vmlinuz-{}", "image/lib/modules/{}", "image/boot/config-{}"),
    ("binary/usr/lib/modules/{}/vmlinuz", "modules/usr/lib/modules/{}",
     "base/usr/lib/modules/{}/config")], ids=["one package", "three, as in Debian's backports"])
def test_a_kernel_in_packages_boots(parts, tmp_path, places):
    image, modules, config = (tmp_path / "trees" / place.format(parts[1].name) for place in places)
    copy_kernel(parts, image, modules)
    copy_config(parts, config)
    packages = [make_package(tree) for tree in list((tmp_path / "trees").iterdir())]
    done = vm(*(f"--kernel={package}" for package in packages), "--param",
              "gspca_ov519.frame_rate=5", "--", "cat",
              "/sys/module/gspca_ov519/parameters/frame_rate",
              env=os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")})
    assert done.stdout == "5\n"
    assert not (tmp_path / "cache/ovcam/kernel").exists()


def test_a_kernel_laid_out_as_ubuntus_is_fetched_and_its_eight_ports_are_known(parts, tmp_path):
    release = parts[1].name
    inside = f"lib/modules/{release}"
    image, modules, extra = [tmp_path / f"linux-{name}-{release}"
                             for name in ("image", "modules", "modules-extra")]
    copy_kernel(parts, image / f"boot/vmlinuz-{release}", modules / inside)
    copy_config(parts, modules / f"boot/config-{release}", CONFIG_USBIP_VHCI_HC_PORTS=8,
                CONFIG_USBIP_VHCI_NR_HCS=1)
    subprocess.run(["zstd", "--quiet", "--rm", *modules.rglob("*.ko")], check=True)
    os.renames(modules / inside / "kernel/drivers/media", extra / inside / "kernel/drivers/media")
    make_package(image, [modules.name])
    make_package(modules)
    make_package(extra)
    make_package(tmp_path / "linux-image-generic", [image.name, extra.name])
    (tmp_path / "Packages").write_bytes(subprocess.check_output(["dpkg-scanpackages", "."],
                                                                cwd=tmp_path))
    (tmp_path / "sources.list").write_text(f"deb [trusted=yes] copy:{tmp_path} ./\n")
    (tmp_path / "apt.conf").write_text(
        f'Dir::Etc::SourceList "{tmp_path}/sources.list"; Dir::Etc::SourceParts "/nonexistent";'
        'Dir::State::Status "/dev/null"; Dir::Cache::pkgcache ""; Dir::Cache::srcpkgcache "";\n')
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"),
                                "APT_CONFIG": str(tmp_path / "apt.conf")}
    assert "has only 8 ports" in vm("--cameras", 9, status=2, env=environment).stderr
    assert len(list((tmp_path / "cache").rglob("gspca_ov519.ko.zst"))) == 1
    assert vm("--boot", "--", "ls", "/dev/video0", env=environment).stdout == "/dev/video0\n"


def test_a_build_tree_boots_and_with_no_command_the_driver_is_exercised(parts, tmp_path):
    copy_kernel(parts, tmp_path / "arch/x86/boot/bzImage", tmp_path)
    assert vm("--kernel", tmp_path).stdout == (
        "/dev/video0: 20 frames\n/dev/video0 after a restart: 5 frames\nPASS default camera\n")


def test_missing_kernel_options_are_named(parts, tmp_path):
    copy_kernel(parts, tmp_path / "arch/x86/boot/bzImage", tmp_path, ["vhci", "ov519"])
    errors = vm("--kernel", tmp_path, status=2).stderr
    assert "lacks CONFIG_USBIP_VHCI_HCD, CONFIG_USB_GSPCA_OV519" in errors
    assert "linux-image-amd64" in errors


def test_missing_programs_are_named_with_their_packages(tmp_path):
    errors = vm(status=2, env=os.environ | {"PATH": str(tmp_path)}).stderr
    assert "cannot find qemu-system-x86_64" in errors
    assert "apt-get install qemu-system-x86" in errors


def test_without_apt_the_way_to_give_a_kernel_is_named(tmp_path):
    (tmp_path / "qemu-system-x86_64").symlink_to(shutil.which("qemu-system-x86_64"))
    errors = vm(status=2, env={"PATH": str(tmp_path), "HOME": str(tmp_path)}).stderr
    assert "no apt-get" in errors and "--kernel" in errors


def test_a_failed_download_names_the_way_to_give_a_kernel(tmp_path):
    (tmp_path / "apt.conf").write_text(f'Dir "{tmp_path}";')
    errors = vm(status=2, env=os.environ | {"XDG_CACHE_HOME": str(tmp_path),
                                            "APT_CONFIG": str(tmp_path / "apt.conf")}).stderr
    assert "apt knows no package called linux-image-amd64" in errors and "--kernel" in errors


def test_a_working_folder_that_the_guest_would_hide_is_refused():
    assert "has a /dev/ of its own" in vm(status=2, cwd="/dev/shm").stderr


@pytest.mark.parametrize("arguments, message", [
    (["--kernel", "junk"], "junk is not an x86 kernel"),
    (["--kernel", "."], "has neither boot/vmlinuz-RELEASE nor arch/x86/boot/bzImage"),
    (["--kernel", "absent.deb"], "cannot read absent.deb"),
    (["--module", "junk"], "junk is not a kernel module"),
    (["--shard", "3/2"], "'3' is not a whole number from 1 to 2"),
    (["--shard", "3"], "'3' is not I/N"),
    (["--out", "junk"], "--out: cannot make the folder"),
    (["--junit", "absent/report.xml"], "cannot write the JUnit report"),
    (["--shell", "--", "true"], "either --shell or a command"),
    (["--", "no-such-program"], "cannot run no-such-program"),
    (["serial.yaml"], "the ov528, which has a serial port and no USB"),
    (["absent.yaml"], "absent.yaml")])
def test_bad_input_is_refused_before_any_boot(tmp_path, arguments, message):
    (tmp_path / "junk").write_text("junk")
    (tmp_path / "serial.yaml").write_text("camera: {bridge: ov528}")
    assert message in vm(*arguments, status=2, cwd=tmp_path).stderr
