"""A build for arm64 gives the same bytes, under qemu-user."""

from program import OVCAM, ROOT, run
from roots import FOLDER, check_released_bytes, debian

HEADERS_ONLY = ("libcli11-dev", "nlohmann-json3-dev")


def test_it_gives_the_bytes_of_x86_64(tmp_path):
    root = debian("bookworm", FOLDER / "arm64")
    root.take_source()
    packages = [name + (":arm64" if name.startswith("lib") and name not in HEADERS_ONLY else "")
                for name in (ROOT / "scripts/packages/build.txt").read_text().splitlines()
                if not name.startswith(("#", "g++"))]
    root.run("dpkg --add-architecture arm64")
    root.install("g++-aarch64-linux-gnu", "pkgconf:arm64", *set(packages) - {"pkg-config"})
    root.run("""cd /src
        export PKG_CONFIG=aarch64-linux-gnu-pkg-config
        cmake --preset release -B /build -DOVCAM_WERROR=ON \\
          -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \\
          -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
        cmake --build /build --parallel $(nproc) --target ovcam""")
    program = tmp_path / "ovcam"
    # With QEMU's -L, the program would get the root's /dev too, which has no terminals.
    libraries = root.path / "usr/lib/aarch64-linux-gnu"
    program.write_text(f"""#!/bin/sh
        exec qemu-aarch64 "{libraries}/ld-linux-aarch64.so.1" --library-path "{libraries}" \\
          "{root.path}/build/ovcam" "$@"
        """)
    program.chmod(0o755)
    # qemu-user cannot set a terminal's rate. The serial camera's other cases go over TCP.
    check_released_bytes(program, "-k", "not capture-serial")

    # The pins are of version 0.1.0, which had no webcam.
    for keys in ("bridge: uvc, formats: yuyv", "bridge: uvc, formats: mjpeg, optics: realistic"):
        (tmp_path / "webcam.yaml").write_text(f"{{camera: {{{keys}}}, scene: dead-leaves}}")
        for name, which in (("arm64", program), ("here", OVCAM)):
            run(which, "capture", "webcam.yaml", "--frames", 4, "-o", f"{name}.y4m",
                *(["--uncompressed"] if "yuyv" in keys else []), cwd=tmp_path)
        assert (tmp_path / "arm64.y4m").read_bytes() == (tmp_path / "here.y4m").read_bytes()
