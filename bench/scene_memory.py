"""Prints the memory that scenes from files take, against that of the default scene."""

import json
import os
import pathlib
import shutil
import subprocess
import tempfile
import time

OVCAM = os.environ["OVCAM"]


def family(process: int) -> list[int]:
    tasks = pathlib.Path(f"/proc/{process}/task").iterdir()
    return [process, *(int(child) for task in tasks
                       for child in (task / "children").read_text().split())]


def mebibytes(process: int) -> float:
    """Its proportional set size, which counts a shared page once."""
    text = pathlib.Path(f"/proc/{process}/smaps_rollup").read_text()
    return int(text.split("Pss:")[1].split()[0]) / 1024


def measure(folder: pathlib.Path, scenario: dict[str, object], hosts: int) -> tuple[int, float]:
    """The server's child processes, and the memory of all, while `hosts` cameras stream."""
    (folder / "case.json").write_text(json.dumps(scenario))
    with subprocess.Popen([OVCAM, "serve", "-q", "--listen", "127.0.0.1:0", folder / "case.json"],
                          stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        address = server.stdout.readline().split()[-1]
        captures = [subprocess.Popen(
            [OVCAM, "capture", "--from", address, "--busid", f"1-{number + 1}", "--frames", "900",
             "-o", "/dev/null"], stderr=subprocess.DEVNULL) for number in range(hosts)]
        time.sleep(4 if hosts else 1)
        processes = family(server.pid)
        figures = len(processes) - 1, sum(map(mebibytes, processes))
        for capture in captures:
            capture.terminate()
            capture.wait()
        server.terminate()
    return figures


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for source, options in (("s=640x480:d=20", ["-c:v", "mpeg4", "clip.mp4"]),
                                ("s=4000x3000", ["-frames:v", "1", "0.jpg"])):
            subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", f"testsrc2={source}",
                            *options], cwd=folder, check=True)
        for number in range(1, 10):
            shutil.copy(folder / "0.jpg", folder / f"{number}.jpg")
        layers = {"layers": [{"picture": f"{number}.jpg"} for number in range(10)]}
        cases: list[tuple[str, int, int, object]] = [
            ("120 idle cameras with a video", 120, 0, "clip.mp4"),
            ("10 cameras that stream a video", 10, 10, "clip.mp4"),
            ("Ten 12-megapixel layers", 1, 0, layers)]
        print("| Scene | ffmpeg processes | MiB | Times that with the test card |")
        for title, cameras, hosts, scene in cases:
            _, plain = measure(folder, {"cameras": cameras}, hosts)
            children, memory = measure(folder, {"cameras": cameras, "scene": scene}, hosts)
            print(f"| {title} | {children} | {memory:.0f} | {memory / plain:.1f} |", flush=True)


if __name__ == "__main__":
    main()
