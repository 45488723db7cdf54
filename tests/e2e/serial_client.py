"""A client of the serial camera on pyserial, written from the modules' manuals."""

import contextlib
import io
import struct
import subprocess

import numpy as np
import serial
from PIL import Image

from program import background

INITIAL, GET_PICTURE, SNAPSHOT, PACKAGE_SIZE, BAUDRATE = 0x01, 0x04, 0x05, 0x06, 0x07
DATA, SYNC, ACK, NAK = 0x0A, 0x0D, 0x0E, 0x0F
JPEG = 7
BARS = np.array([(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1),
                 (0, 0, 0)]) * 191
LUMA = (0.299, 0.587, 0.114)


def frame(name, *parameters):
    return bytes([0xAA, name, *parameters]).ljust(6, b"\0")


class Client:
    def __init__(self, port, baud=115200):
        # Only a test that fails waits this long.
        self.line = serial.serial_for_url(str(port), baud, timeout=60, write_timeout=60)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.line.close()

    def send(self, name, *parameters):
        self.line.write(frame(name, *parameters))

    def read(self, count):
        data = self.line.read(count)
        assert len(data) == count
        return data

    def sync(self):
        """The first SYNC must be answered, and with nothing else."""
        self.send(SYNC)
        reply = self.read(12)
        assert reply[:3] + reply[4:] == bytes([0xAA, ACK, SYNC, 0, 0]) + frame(SYNC), reply.hex(" ")
        self.send(ACK, SYNC)
        return self

    def ask(self, name, *parameters):
        """None for an ACK, or the code of a NAK."""
        self.send(name, *parameters)
        reply = self.read(6)
        if reply[:3] == bytes([0xAA, NAK, 0]):
            return reply[4]
        assert reply[:3] + reply[4:] == bytes([0xAA, ACK, name, 0, 0]), reply.hex(" ")
        return None

    def command(self, name, *parameters):
        assert self.ask(name, *parameters) is None

    def announce(self, kind):
        self.command(GET_PICTURE, kind)
        data = self.read(6)
        assert data[:3] == bytes([0xAA, DATA, kind])
        return int.from_bytes(data[3:], "little")

    def raw(self, kind=2):
        data = self.read(self.announce(kind))
        self.send(ACK, DATA)
        return data

    def jpeg(self, kind=5, first_id=0, package_size=512):
        self.command(PACKAGE_SIZE, 8, *package_size.to_bytes(2, "little"))
        length, payload, data = self.announce(kind), package_size - 6, b""
        for number in range(-(-length // payload)):
            self.send(ACK, 0, 0, *number.to_bytes(2, "little"))
            size = min(payload, length - len(data))
            package = self.read(size + 6)
            assert package[:4] == struct.pack("<HH", number + first_id, size)
            assert package[-2:] == bytes([sum(package[:-2]) % 256, 0])
            data += package[4:-2]
        self.send(ACK, 0, 0, 0xF0, 0xF0)
        return data


@contextlib.contextmanager
def serial_camera(*arguments, clock="fast", **options):
    """Runs `ovcam serial`. What a client opens is the result's `port`."""
    with background("serial", "--clock", clock, *arguments, **options) as running:
        line = running.read_line()
        assert line.startswith("serial port "), line
        running.port = line.removeprefix("serial port ")
        yield running


def djpeg(data):
    """The RGB pixels of a JPEG that djpeg reads with no warning."""
    done = subprocess.run(["djpeg", "-strict", "-ppm"], input=data, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return np.asarray(Image.open(io.BytesIO(done.stdout)), float)


def raw_pixels(data, color, width, height):
    """Rows of RGB pixels."""
    octets = np.frombuffer(data, np.uint8).astype(int)

    def fields(values, *widths):
        shifts = np.cumsum((0, *widths[:0:-1]))[::-1]
        most = (1 << np.array(widths)) - 1
        return (values[:, None] >> shifts & most) * 255 / most

    if color <= 3:
        pixels = fields(octets, *[1 << color] * (8 >> color)).reshape(-1, 1).repeat(3, 1)
    elif color == 4:
        pixels = fields(octets, 3, 3, 2)
    elif color == 8:
        cr, cb = (np.frombuffer(data, np.int8)[first::4].repeat(2) for first in (0, 2))
        luma = octets[1::2, None]
        pixels = luma + np.stack([1.402 * cr, -0.714 * cr - 0.344 * cb, 1.772 * cb], 1)
    else:
        pixels = fields(octets[::2] << 8 | octets[1::2], *((4, 4, 4) if color == 5 else (5, 6, 5)))
    return pixels.reshape(height, width, 3)


def bar_error(pixels, grey=False):
    """The worst sample in the middle fifth of any bar, from top to bottom."""
    width = pixels.shape[1]
    place = (np.arange(width) + 0.5) * 8 / width
    middle = abs(place % 1 - 0.5) <= 0.1
    expected = (BARS @ LUMA)[:, None] if grey else BARS
    return abs(pixels - expected[place.astype(int)])[:, middle].max()
