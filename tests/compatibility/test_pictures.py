"""Pictures and picture layers keep the bytes of version 0.1.0."""

import json

import numpy as np
import pytest
from PIL import Image

from observe import digest
from program import ovcam

ZOOM = [{"at": "400ms", "width": 4000, "x": 900}]
SCENES = {
    "covering": {"source": "a.png", "background": "teal"},
    "larger than the scene": {"layers": [{"picture": "a.png", "x": 100.3, "opacity": 0.7}]},
    "enlarged": {"layers": [{"picture": "a.png", "width": 2600, "x": -200, "y": 333.3}]},
    "zooming": {"layers": [{"picture": "a.png", "width": 700.5, "keyframes": ZOOM}]},
}
RELEASED = {
    "covering": "c3a817578abaaf51",
    "larger than the scene": "3e9df8c4795c1f79",
    "enlarged": "7c9b78ba39963d7a",
    "zooming": "9388fce7db29c724",
}


@pytest.mark.parametrize("name", SCENES)
def test_a_picture_keeps_its_bytes(tmp_path, name):
    y, x = np.mgrid[:700, :1000]
    channels = [x * y // 64, x ^ y, 3 * x + y, x + 2 * y]
    Image.fromarray(np.dstack(channels).astype(np.uint8)).save(tmp_path / "a.png", compress_level=0)
    (tmp_path / "s.json").write_text(json.dumps({"scene": SCENES[name]}))
    ovcam("capture", "s.json", "--size", "320x240", "--uncompressed", "--frames", 3, "-o", "a.y4m",
          cwd=tmp_path)
    assert digest((tmp_path / "a.y4m").read_bytes()) == RELEASED[name]
