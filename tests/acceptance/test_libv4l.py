"""libv4l's ov511-decomp, which every Linux application uses, as the judge of OmniCE."""

import numpy as np
import pytest

from program import serve
from usbip_client import Camera, decode_with_libv4l, frames_of, is_sof

HEIGHT, WIDTH = 480, 640
SHAPES = ((HEIGHT, WIDTH), (HEIGHT // 2, WIDTH // 2), (HEIGHT // 2, WIDTH // 2))


def enlarged(cells, height, width):
    return np.kron(cells, np.ones((height, width)))


def flats_beside_detail(random, shape):
    """Blocks of every level, in a checkerboard with blocks of noise."""
    rows, columns = np.indices((shape[0] // 8, shape[1] // 8))
    levels = enlarged((rows * columns.shape[1] + columns) // 2 % 256, 8, 8)
    return np.where(enlarged((rows + columns) % 2, 8, 8), random.integers(96, 160, shape), levels)


def hard_edges(random, shape):
    """Black and white, in cells that never line up with the blocks for long."""
    return enlarged(random.integers(0, 2, (40, 40)) * 255, 13, 19)[:shape[0], :shape[1]]


def noise(random, shape):
    return random.integers(0, 256, shape)


def photograph(random, shape):
    """Objects that hide one another, under texture whose spectrum falls as a photograph's does."""
    contrast = 1 if shape == SHAPES[0] else 0.25
    rows, columns = np.indices(shape) / shape[0]
    objects = np.zeros(shape)
    for radius in np.geomspace(0.4, 0.02, 60):
        y, x = random.random(2) * (1, 4 / 3)
        objects[np.hypot(rows - y, columns - x) < radius] = random.uniform(-70, 70)
    frequency = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij"))
    texture = np.fft.ifft2(np.fft.fft2(random.normal(size=shape)) / (frequency + 0.003)).real
    return 128 + contrast * (objects + texture * 12 / texture.std())


def best_possible(plane):
    """The plane cut to the terms that libv4l uses: the lowest 4x4 of each block's DCT."""
    waves = np.cos(np.outer(np.arange(4), np.arange(8) + 0.5) * np.pi / 8) / 2
    waves[0] /= np.sqrt(2)
    down, across = (np.kron(np.eye(length // 8), waves.T @ waves) for length in plane.shape)
    return np.clip(down @ plane @ across, 0, 255)


def film(folder, make, milliseconds):
    """The planes that the sensor gives of the picture, and the stream's packets."""
    random = np.random.default_rng(1)
    planes = [np.clip(make(random, shape), 1, 254).astype(np.uint8) for shape in SHAPES]
    clip = folder / "still.y4m"
    clip.write_bytes(b"YUV4MPEG2 W640 H480 F15:1 C420jpeg XCOLORRANGE=FULL\nFRAME\n"
                     + b"".join(plane.tobytes() for plane in planes))
    with serve("--scene", clip) as server, Camera(server.port) as camera:
        camera.start_up()
        camera.start_stream(WIDTH, HEIGHT)
        return planes, camera.packets(milliseconds)


@pytest.mark.parametrize("make", [flats_beside_detail, hard_edges, noise, photograph])
def test_it_decodes_to_within_2_5_levels_of_its_best(tmp_path, make):
    planes, packets = film(tmp_path, make, 400)
    decoded = decode_with_libv4l(frames_of(packets)[0])
    errors = [np.sqrt(np.mean((seen - best_possible(plane)) ** 2))
              for seen, plane in zip(decoded, planes)]
    print("rms error of Y, U and V:", np.round(errors, 2))
    assert max(errors) <= 2.5


def test_a_photograph_compresses_4_to_8_times_and_makes_10_frames_a_second(tmp_path):
    _, packets = film(tmp_path, photograph, 3400)
    ratio = WIDTH * HEIGHT * 1.5 / len(frames_of(packets)[0])
    starts = [time for time, packet in enumerate(packets) if is_sof(packet.data)]
    rate = sum(time < starts[0] + 3000 for time in starts) / 3
    print(f"ratio {ratio:.1f}, {rate:.1f} frames a second")
    assert 4 <= ratio <= 8
    assert rate >= 10
