"""The newest fmt, Boost and ffmpeg, and the oldest CMake and ffmpeg, from conda-forge."""

import os

import pytest

from program import OVCAM, ROOT, run
from roots import FOLDER, check_released_bytes, conda_forge


def test_the_oldest_cmake_builds_it_with_the_newest_libraries():
    cmake = conda_forge("cmake", "cmake=3.22") / "bin/cmake"
    prefix = conda_forge("libraries", "fmt", "libboost-devel")
    # Only these two come from there, and not the other libraries that they bring along.
    own = FOLDER / "newest-prefix"
    for part in ("include/fmt", "include/boost", *(str(path.relative_to(prefix)) for pattern in (
            "lib/libfmt*", "lib/cmake/fmt/*", "lib/cmake/[bB]oost*/*.cmake")
            for path in prefix.glob(pattern))):
        (own / part).parent.mkdir(parents=True, exist_ok=True)
        if not (own / part).exists():
            run("cp", "--recursive", "--dereference", prefix / part, own / part)
    build = FOLDER / "newest"
    run(cmake, "--preset", "release", "-B", build, f"-DCMAKE_PREFIX_PATH={own}",
        "-DOVCAM_WERROR=ON", cwd=ROOT)
    cache = (build / "CMakeCache.txt").read_text()
    assert f"fmt_DIR:PATH={own}" in cache and f"Boost_DIR:PATH={own}" in cache
    run(cmake, "--build", build, "--parallel", os.cpu_count())
    check_released_bytes(build / "ovcam")
    run("/usr/bin/python3", "-B", "-m", "pytest", "tests/e2e/test_control.py", cwd=ROOT,
        env=os.environ | {"OVCAM": str(build / "ovcam")})

    run(cmake, "--install", build, "--prefix", build / "installed")
    run(cmake, "-S", ROOT / "examples/ctest", "-B", build / "user",
        f"-DCMAKE_PREFIX_PATH={build / 'installed'}")


@pytest.mark.parametrize("package", ["ffmpeg", "ffmpeg=4.4"])
def test_videos_and_animations_are_read(package, tmp_path):
    """The tests make their files with Debian's ffmpeg, and only ovcam gets the other."""
    (tmp_path / "ffmpeg").symlink_to(conda_forge(package.replace("=", "-"), package) / "bin/ffmpeg")
    program = tmp_path / "ovcam"
    program.write_text(f'''#!/bin/sh
        case $PATH in */usr/bin*) PATH={tmp_path}:$PATH ;; esac # some tests hide ffmpeg
        exec "{OVCAM}" "$@"''')
    program.chmod(0o755)
    run("/usr/bin/python3", "-B", "-m", "pytest", "tests/e2e/test_verify.py",
        "tests/e2e/test_scene_files.py", "tests/files/test_picture_formats.py",
        "-k", "not hdr",  # conda-forge builds ffmpeg without the zscale filter
        cwd=ROOT, env=os.environ | {"OVCAM": str(program)})
