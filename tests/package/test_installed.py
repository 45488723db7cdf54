"""The program as users get it: built from a clone, or from a .deb, with no checkout at hand."""

import json
import os
import pathlib
import re
import shutil
import subprocess

import pytest
import yaml

from program import OVCAM, ROOT, run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a clone's install, its .deb and its archive. The clone is gone."""
    folder = tmp_path_factory.mktemp("installed")
    clone, build = folder / "clone", folder / "clone/build/test"
    run("git", "clone", "--quiet", ROOT.as_uri(), clone)
    # With this preset, ccache already has every object from the tests' own build.
    run("cmake", "--preset", "test", "-DBUILD_TESTING=OFF", cwd=clone)
    run("cmake", "--build", build, "--parallel", os.cpu_count())
    run("cmake", "--install", build, "--prefix", folder / "from clone")
    run("cpack", "-B", folder, cwd=build)
    (folder / "from archive").mkdir()
    run("tar", "-xf", run(clone / "scripts/archive", build).strip(), "--strip-components=1", "-C",
        folder / "from archive")
    shutil.rmtree(clone)
    shutil.rmtree(folder / "_CPack_Packages")
    return folder


@pytest.fixture(scope="module")
def package(folder):
    package, = folder.glob("ovcam_*.deb")
    return package


@pytest.fixture(scope="module")
def prefixes(folder, package):
    run("dpkg-deb", "--extract", package, folder / "from deb")
    return {"clone": folder / "from clone", "deb": folder / "from deb/usr",
            "archive": folder / "from archive"}


@pytest.fixture(params=["clone", "deb", "archive"])
def prefix(request, prefixes):
    return prefixes[request.param]


def test_apt_would_install_the_package_with_what_vm_needs(package):
    assert "Inst ovcam" in run("apt-get", "install", "--simulate", "--reinstall", package)
    assert "libyaml-cpp" in run("dpkg-deb", "--field", package, "Depends")
    assert "qemu-system-x86" in run("dpkg-deb", "--field", package, "Recommends")


def test_the_archive_takes_only_the_c_library_from_the_system_and_has_the_notices(prefixes):
    prefix = prefixes["archive"]
    libraries = dict(re.findall(r"(\S+)\.so\S* => (.*) \(", run("ldd", prefix / "bin/ovcam")))
    assert {name for name, path in libraries.items()
            if not path.startswith(str(prefix))} == {"libc", "libm"}
    notices = prefix / "share/doc/ovcam/licenses"
    assert "LGPL" in (notices / "libusbredirparser1").read_text()
    assert re.search("^usbredir=.*^yaml-cpp=", (notices / "SOURCES").read_text(), re.M | re.S)


def test_it_serves_an_example_and_captures(prefix, tmp_path):
    program = prefix / "bin/ovcam"
    with subprocess.Popen([program, "serve", prefix / "share/ovcam/examples/motion.yaml",
                           "--listen", "127.0.0.1:0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            run(program, "capture", "--from", address, "-o", "shot.png", cwd=tmp_path)
        finally:
            server.terminate()
    assert (tmp_path / "shot.png").read_bytes().startswith(b"\x89PNG")


def test_it_has_the_schema_the_examples_and_the_suite(prefix):
    shared = prefix / "share/ovcam"
    schema = json.loads(run(prefix / "bin/ovcam", "check", "--schema"))
    assert json.loads((shared / "schema/scenario.schema.json").read_text()) == schema
    assert (shared / "examples/driver/ov511_id.c").exists()
    assert (prefix / "share/doc/ovcam/docs/vm.md").exists()
    run(prefix / "bin/ovcam", "check", shared / "torture/unplug-stop.yaml",
        *shared.glob("examples/*.yaml"))


def test_the_man_page_has_every_subcommand_and_no_warning(prefix):
    shown = subprocess.run(["man", "--warnings", "-M", prefix / "share/man", "ovcam"], text=True,
                           capture_output=True, check=True)
    assert shown.stderr == "" and "--shard" in shown.stdout
    listed = run(prefix / "bin/ovcam", "--help").partition("Subcommands:")[2]
    names = re.findall(r"^  (\w+)", listed, re.MULTILINE)
    assert "vm" in names and all(f"ovcam {name} [" in shown.stdout for name in names)


@pytest.mark.parametrize("typed, offered", [
    ("ovcam v", ["verify", "vm"]), ("ovcam vm --sh", ["--shard", "--shell"]),
    ("ovcam serve --clock f", ["free", "fast"]), ("ovcam list fa", ["faults"])])
def test_bash_completes(prefixes, typed, offered):
    script = '. "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _ovcam; ' \
             'echo "${COMPREPLY[@]}"'
    completion = prefixes["deb"] / "share/bash-completion/completions/ovcam"
    assert sorted(run("bash", "-c", script, completion, typed).split()) == sorted(offered)


def test_vm_runs_from_the_clones_install(prefixes, tmp_path):
    prefix = prefixes["clone"]
    report = run(prefix / "bin/ovcam", "vm", prefix / "share/ovcam/torture/drop-eof-stream.yaml",
                 "--timeout", 300, cwd=tmp_path)
    assert "20 frames, 1 missing\n" in report


@pytest.mark.parametrize("source", ["clone", "deb"])
def test_a_hunt_and_the_pytest_plugin_run(prefixes, source, tmp_path):
    program = prefixes[source] / "bin/ovcam"
    hunt = subprocess.run([program, "hunt", "--cases", "1", "--out", "hunt"], cwd=tmp_path,
                          capture_output=True, text=True)
    assert hunt.returncode in (0, 1) and "1 case" in hunt.stdout, hunt.stdout + hunt.stderr

    (tmp_path / "test_unplug.py").write_text(
        "def test_it(camera):\n"
        "    with camera.fault('unplug'):\n"
        "        camera.wait_for_device(present=False)\n")
    assert "1 passed" in run(program, "vm", "--control", "127.0.0.1:0", "--timeout", 300, "--",
                             "/usr/bin/python3", "-m", "pytest", "test_unplug.py", cwd=tmp_path)


def test_ovcam_add_test_runs_vm_from_the_package(prefixes, tmp_path):
    prefix = prefixes["deb"]
    run("cmake", "-G", "Ninja", "-S", prefix / "share/ovcam/examples/ctest", "-B", tmp_path,
        f"-DCMAKE_PREFIX_PATH={prefix}")
    tests = json.loads(run("ctest", "--show-only=json-v1", cwd=tmp_path))["tests"]
    assert [test["name"] for test in tests] == ["records", *(f"torture.{n}" for n in range(1, 5))]
    assert pathlib.Path(tests[-1]["command"][0]) == prefix / "bin/ovcam"
    assert "4/4" in tests[-1]["command"]

    run("ctest", "--output-on-failure", "--tests-regex", "records", cwd=tmp_path)
    assert 'tests="1" failures="0"' in (tmp_path / "ovcam/records/junit.xml").read_text()
    report = subprocess.run([OVCAM, "verify", "--json", tmp_path / "ovcam/records/frames.raw"],
                            capture_output=True).stdout
    assert [json.loads(report)[key] for key in ("frames", "missing")] == [10, 1]


def test_the_documented_jobs_are_yaml_and_their_command_lines_are_accepted(tmp_path):
    jobs = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/ci.md").read_text(), re.DOTALL)
    assert len(jobs) == 3
    (tmp_path / "scenarios").mkdir()
    (tmp_path / "scenarios/one.yaml").write_text("name: one")
    (tmp_path / "my-test").touch()
    for job in jobs:
        yaml.safe_load(job)
    for command in re.findall(r"ovcam (vm .*)", "".join(jobs)):
        # The last shard is empty, so nothing boots.
        run("sh", "-c", f'"$0" {command}', OVCAM, cwd=tmp_path,
            env=os.environ | {"SHARD": "4", "CI_NODE_INDEX": "4", "CI_NODE_TOTAL": "4"})
        assert (tmp_path / "junit.xml").exists()
        (tmp_path / "junit.xml").unlink()
