"""The example of docs/api.md, run as a reader would."""

import os
import pathlib
import re

from PIL import Image

from program import OVCAM, ROOT, ovcam


def run_example(language, file, folder, *command):
    blocks = re.findall(f"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)
    (folder / file).write_text(*blocks)
    (folder / "case.yaml").write_text("name: example")
    path = f"{pathlib.Path(OVCAM).parent}:{os.environ['PATH']}"
    return ovcam("run", "case.yaml", "--clock", "fast", "--control", "127.0.0.1:0", "--", *command,
                 cwd=folder, env={**os.environ, "PATH": path, "no_proxy": "127.0.0.1"}).stdout


def test_the_curl_example(tmp_path):
    output = run_example("sh", "example.sh", tmp_path, "sh", "-e", "example.sh")
    assert re.search(r'^data: .*"drop-packets","phase":"end","strikes":5', output, re.MULTILINE)
    assert Image.open(tmp_path / "frame.png").size == (640, 480)
    assert '"unplug"' in ovcam("check", "--print", tmp_path / "replay.json").stdout
