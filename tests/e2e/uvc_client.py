"""A UVC driver for tests, written from the specification. It shares nothing with the program."""

import collections
import contextlib
import io
import struct

import numpy as np
from PIL import Image

from playing import playing
from usbip_client import Client, TransferError

SET_CUR, GET_CUR, GET_MIN, GET_MAX, GET_RES, GET_LEN, GET_INFO, GET_DEF = 1, *range(0x81, 0x88)
FID, EOF, ERR = 0x01, 0x02, 0x40
ALTERNATES = (0, 256, 512, 1024, 2048, 3072)

# Each is an interface, a unit, a selector and the layout of the value.
PROBE, COMMIT = ((1, 0, selector, "<HBBIHHHHHIIIBBBB") for selector in (1, 2))
ERROR_CODE, STREAM_ERROR = (0, 0, 2, "B"), (1, 0, 6, "B")
EXPOSURE_MODE, EXPOSURE = (0, 1, 2, "B"), (0, 1, 4, "<I")
BRIGHTNESS, CONTRAST, GAIN = (0, 2, 2, "<h"), (0, 2, 3, "<H"), (0, 2, 4, "<H")
POWER_LINE, SATURATION = (0, 2, 5, "B"), (0, 2, 7, "<H")
WHITE_BALANCE, AUTO_WHITE_BALANCE = (0, 2, 10, "<H"), (0, 2, 11, "B")

Probe = collections.namedtuple(
    "Probe", "hint format frame interval key_rate p_rate quality window delay frame_size "
    "payload_size clock framing version least most", defaults=[0] * 16)
Header = collections.namedtuple("Header", "length flags pts stc sof")
Mode = collections.namedtuple("Mode", "format frame intervals")


def header(payload):
    return Header(*struct.unpack_from("<BBIIH", payload))


def descriptors(data):
    while data:
        yield data[:data[0]]
        data = data[data[0]:]


class Webcam(Client):
    def __init__(self, port, busid="1-1"):
        super().__init__(port, busid)
        self.modes, self.bulk, self.agreed = {}, False, None
        for one in descriptors(self.descriptor(2, 4096)):
            if one[1] == 5 and one[2] == 0x81:
                self.bulk = one[3] & 3 == 2
            elif one[1:3] in (b"\x24\x04", b"\x24\x06") and len(one) in (11, 27):
                name, index = "yuyv" if one[2] == 4 else "mjpeg", one[3]
            elif one[1:3] in (b"\x24\x05", b"\x24\x07") and len(one) > 26:
                intervals = struct.unpack_from(f"<{one[25]}I", one, 26)
                self.modes[(name, *struct.unpack_from("<HH", one, 5))] = Mode(index, one[3],
                                                                              intervals)

    def get(self, control, request=GET_CUR):
        interface, unit, selector, layout = control
        layout = {GET_INFO: "B", GET_LEN: "<H"}.get(request, layout)
        values = struct.unpack(layout, self.control(0xA1, request, selector << 8,
                                                    unit << 8 | interface,
                                                    length=struct.calcsize(layout)))
        return Probe(*values) if len(values) > 1 else values[0]

    def set(self, control, value):
        interface, unit, selector, layout = control
        data = struct.pack(layout, *(value if isinstance(value, Probe) else [value]))
        self.control(0x21, SET_CUR, selector << 8, unit << 8 | interface, data)

    def refusal(self, call, *arguments, **keys):
        """The request error code of a call that must stall."""
        try:
            call(*arguments, **keys)
        except TransferError as error:
            assert error.status == -32
            return self.get(ERROR_CODE)
        raise AssertionError("it did not stall")

    def probe(self, name, width, height, rate=30):
        mode = self.modes[name, width, height]
        self.set(PROBE, Probe(1, mode.format, mode.frame, 10**7 // rate))
        return self.get(PROBE)

    def select(self, alternate):
        self.room = ALTERNATES[alternate]
        self.control(0x01, 11, alternate, 1)

    def start(self, name="yuyv", width=160, height=120, rate=30):
        self.format = name, width, height
        self.agreed = self.probe(name, width, height, rate)
        self.set(COMMIT, self.agreed)
        if not self.bulk:
            self.select(next(number for number, size in enumerate(ALTERNATES)
                             if size >= self.agreed.payload_size))
        return self

    def stop(self):
        if self.bulk:
            self.control(0x02, 1, 0, 0x81)
        else:
            self.select(0)

    def submit_in(self, endpoint, length):
        self.send(self.submit_message(endpoint, 1, length))
        return self.seqnum

    def bulk_payload(self):
        """In transfers of 16 kB, as Linux reads it."""
        data = b""
        while True:
            reply = self.reply(self.submit_in(1, 16384))
            if reply.status != 0:
                raise TransferError(reply.status)
            data += reply.data
            if len(reply.data) < 16384 or len(data) >= self.agreed.payload_size:
                return data

    def payloads(self):
        """Without end, and without the empty packets between frames."""
        while True:
            if self.bulk:
                yield self.bulk_payload()
            else:
                yield from (packet.data for packet in self.iso(128, self.room).packets
                            if packet.data)

    def frames(self, count):
        """Each as its payloads. A frame ends with the EOF bit, or when the ID bit changes."""
        frames, current = [], []
        for payload in self.payloads():
            if current and (payload[1] ^ current[-1][1]) & FID:
                frames.append(current)
                current = []
            current.append(payload)
            if payload[1] & EOF:
                frames.append(current)
                current = []
            if len(frames) >= count:
                return frames[:count]

    def rgb(self, skip=0):
        return to_rgb(content(self.frames(skip + 1)[-1]), *self.format)


def content(payloads):
    return b"".join(payload[12:] for payload in payloads)


def to_rgb(data, name, width, height):
    if name == "mjpeg":
        return np.asarray(Image.open(io.BytesIO(data)), float)
    rows = np.frombuffer(data, np.uint8).reshape(height, 2 * width).astype(float)
    y = (rows[:, ::2] - 16) * 255 / 219
    cb, cr = ((rows[:, first::4].repeat(2, 1) - 128) * 255 / 224 for first in (1, 3))
    return np.stack([y + 1.402 * cr, y - 0.344136 * cb - 0.714136 * cr, y + 1.772 * cb], 2)


@contextlib.contextmanager
def webcam(*timeline, camera=None, **keys):
    """A Webcam on a server for the timeline, which is its `server`."""
    with playing(*timeline, camera={"bridge": "uvc", **(camera or {})}, **keys) as server, \
            Webcam(server.port) as client:
        client.server = server
        yield client
