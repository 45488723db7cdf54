"""pyserial takes every size and colour type in every dialect, and djpeg reads the JPEGs."""

import pytest

from serial_client import (INITIAL, JPEG, SNAPSHOT, Client, bar_error, djpeg, raw_pixels,
                           serial_camera)

RAW = {1: (80, 60), 3: (160, 120), 5: (320, 240), 7: (640, 480), 9: (128, 128), 0x0B: (128, 96),
       8: (128, 96)}
JPEGS = {1: (80, 64), 3: (160, 128), 5: (320, 240), 7: (640, 480)}
# Raw colour types, raw sizes, JPEG sizes, and the first package's ID.
DIALECTS = {
    "c328": ([1, 2, 3, 5, 6], [1, 3, 5, 7], JPEGS, 0),
    "grove": ([1, 2, 3, 5, 6], [1, 3, 5, 7], {3: (160, 120), 5: (320, 240), 7: (640, 480)}, 0),
    "ucam": ([1, 2, 3, 4, 5, 6], [1, 3, 5, 7, 9, 0x0B], JPEGS, 0),
    "ucam2": ([3, 6, 8], [1, 3, 9, 0x0B], {code: JPEGS[code] for code in (3, 5, 7)}, 0),
    "ucam3": ([3, 6, 8], [1, 3, 8, 9, 0x0B], {code: JPEGS[code] for code in (3, 5, 7)}, 1),
}
# Two bits have no level within 20 of most bars; they may be off by up to one step.
TOLERANCE = {1: 64, 4: 22}


@pytest.fixture(scope="module", params=DIALECTS)
def camera(request):
    with serial_camera("--dialect", request.param, "--scene", "color-bars") as running:
        with Client(running.port) as client:
            yield client, *DIALECTS[request.param]


def test_jpegs(camera):
    client, _, _, sizes, first_id = camera
    client.sync()
    for code, size in sizes.items():
        client.command(INITIAL, 0, JPEG, 0, code)
        client.command(SNAPSHOT, 0)
        data = client.jpeg(1, first_id)
        assert data == client.jpeg(5, first_id, package_size=255)
        assert data[:2] + data[-2:] == b"\xff\xd8\xff\xd9"
        pixels = djpeg(data)
        assert pixels.shape[1::-1] == size
        assert bar_error(pixels) <= 20, size


def test_raw_pictures(camera):
    client, colors, codes, _, _ = camera
    client.sync()
    for color in colors:
        for code in codes:
            client.command(INITIAL, 0, color, code, 0)
            pixels = raw_pixels(client.raw(), color, *RAW[code])
            assert bar_error(pixels, grey=color <= 3) <= TOLERANCE.get(color, 20), (color, code)
        client.command(SNAPSHOT, 1)
        assert client.raw(1) == client.raw(2)


def test_all_else_is_refused(camera):
    client, colors, raw_codes, jpeg_sizes, _ = camera
    client.sync()

    def taken(parameters):
        return [value for value in range(16) if client.ask(INITIAL, 0, *parameters(value)) is None]

    assert taken(lambda color: (color, 3, 7)) == sorted([*colors, JPEG])
    assert taken(lambda code: (3, code, 7)) == raw_codes
    assert taken(lambda code: (JPEG, 3, code)) == list(jpeg_sizes)
