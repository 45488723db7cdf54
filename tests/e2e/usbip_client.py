"""A USB/IP client and an OV511 driver for tests. They share nothing with the program.

    with serve("--scene", "color-bars") as server, Camera(server.port) as camera:
        camera.start_up()
        camera.start_stream(640, 480)
        y, u, v = decode_with_libv4l(camera.frames(1)[0])
"""

import collections
import glob
import socket
import struct
import subprocess

import numpy as np

PATIENCE = 60  # seconds; the machine may be loaded
VERSION = 0x0111
SUBMIT, UNLINK, SUBMIT_REPLY, UNLINK_REPLY = 1, 2, 3, 4
BUSY, NO_DEVICE = 2, 4
STALL, BABBLE, UNLINKED = -32, -75, -104

Record = collections.namedtuple(
    "Record", "path busid bus device speed vendor product release device_class subclass protocol "
    "configuration configurations interfaces")
Packet = collections.namedtuple("Packet", "data status offset length")
Reply = collections.namedtuple(
    "Reply", "seqnum status data packets actual_length start_frame packet_count error_count")


class Disconnected(Exception):
    """The server closed the connection, which is an unplug."""


class Refused(Exception):
    """An import failed, with BUSY or NO_DEVICE as its `status`."""

    def __init__(self, status):
        super().__init__(f"import refused with status {status}")
        self.status = status


class TransferError(Exception):
    """A transfer ended with `status`, which is minus an errno."""

    def __init__(self, status):
        super().__init__(f"transfer failed with status {status}")
        self.status = status


class SccbError(Exception):
    """An SCCB cycle got no acknowledge, or never ended."""


class Connection:
    """A TCP connection to a server on loopback."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", int(port)), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        self.socket.close()

    def send(self, data):
        try:
            self.socket.sendall(data)
        except ConnectionError as error:
            raise Disconnected from error

    def receive(self, size):
        data = bytearray()
        while len(data) < size:
            try:
                more = self.socket.recv(size - len(data))
            except ConnectionError as error:
                raise Disconnected from error
            if not more:
                raise Disconnected
            data += more
        return bytes(data)

    def operate(self, code, argument=b""):
        self.send(struct.pack(">HHI", VERSION, code, 0) + argument)
        version, reply_code, status = struct.unpack(">HHI", self.receive(8))
        assert (version, reply_code) == (VERSION, code & 0x7FFF)
        return status

    def receive_record(self):
        path, busid, *numbers = struct.unpack(">256s32s3I3H6B", self.receive(312))
        return Record(path.rstrip(b"\0").decode(), busid.rstrip(b"\0").decode(), *numbers)


def list_devices(port):
    """The server's records. Here `interfaces` is a list of (class, subclass, protocol)."""
    with Connection(port) as connection:
        assert connection.operate(0x8005) == 0
        records = []
        for _ in range(int.from_bytes(connection.receive(4), "big")):
            record = connection.receive_record()
            codes = [tuple(connection.receive(4)[:3]) for _ in range(record.interfaces)]
            records.append(record._replace(interfaces=codes))
        return records


class Client(Connection):
    """An imported device. The submit_* methods return a seqnum for reply() without waiting."""

    def __init__(self, port, busid="1-1"):
        super().__init__(port)
        status = self.operate(0x8003, busid.encode().ljust(32, b"\0"))
        if status != 0:
            self.close()
            raise Refused(status)
        self.record = self.receive_record()
        self.seqnum = 0
        self.stream_endpoint = 1
        self._expected = {}
        self._early = {}

    def _header(self, command, is_in=0, endpoint=0):
        self.seqnum += 1
        devid = self.record.bus << 16 | self.record.device
        return struct.pack(">5I", command, self.seqnum, devid, is_in, endpoint)

    def submit_message(self, endpoint, is_in, length, count=0, setup=bytes(8), body=b"", flags=0):
        """The bytes of a submit, which takes the next seqnum."""
        header = self._header(SUBMIT, is_in, endpoint)
        described = max(count, 0) if endpoint == self.stream_endpoint else 0
        self._expected[self.seqnum] = (is_in, described)
        return header + struct.pack(">IIIiI", flags, length, 0, count, endpoint) + setup + body

    def control_message(self, request_type, request, value=0, index=0, data=b"", length=None,
                        **fields):
        length = len(data) if length is None else length
        setup = struct.pack("<BBHHH", request_type, request, value, index, length)
        return self.submit_message(0, request_type >> 7, length, setup=setup, body=data, **fields)

    def iso_message(self, count=32, size=961):
        body = b"".join(struct.pack(">IIIi", n * size, size, 0, -18) for n in range(count))
        return self.submit_message(self.stream_endpoint, 1, count * size, count, body=body, flags=2)

    def submit_control(self, *request, **fields):
        self.send(self.control_message(*request, **fields))
        return self.seqnum

    def submit_iso(self, count=32, size=961):
        self.send(self.iso_message(count, size))
        return self.seqnum

    def submit_unlink(self, target):
        self.send(self._header(UNLINK) + struct.pack(">I24x", target))
        return self.seqnum

    def next_reply(self):
        """The next reply on the wire, checked as Linux checks it."""
        command, seqnum, *route, status, actual, start, count, errors = struct.unpack(
            ">5IiIIiI8x", self.receive(48))
        assert route == [0, 0, 0]
        if command == UNLINK_REPLY:
            return Reply(seqnum, status, b"", [], 0, 0, 0, 0)
        assert command == SUBMIT_REPLY
        is_in, described = self._expected.pop(seqnum)
        assert described in (0, count)
        data = self.receive(actual if is_in else 0)
        packets, used = [], 0
        for offset, length, got, result in struct.iter_unpack(">IIIi",
                                                              self.receive(16 * described)):
            assert got <= length
            packets.append(Packet(data[used:used + got], result, offset, length))
            used += got
        assert not described or used == actual
        return Reply(seqnum, status, data, packets, actual, start, count, errors)

    def reply(self, seqnum):
        """Waits for one reply, and keeps those that come before it."""
        while seqnum not in self._early:
            reply = self.next_reply()
            self._early[reply.seqnum] = reply
        return self._early.pop(seqnum)

    def control(self, *request, **fields):
        """(request_type, request, value, index, data or length=N) -> data. Raises TransferError."""
        reply = self.reply(self.submit_control(*request, **fields))
        if reply.status != 0:
            raise TransferError(reply.status)
        return reply.data

    def iso(self, count=32, size=961):
        return self.reply(self.submit_iso(count, size))

    def unlink(self, target):
        return self.reply(self.submit_unlink(target)).status

    def descriptor(self, kind, length=1024):
        return self.control(0x80, 6, kind << 8, length=length)

    def set_configuration(self, value=1):
        self.control(0x00, 9, value)

    def set_alternate(self, alternate):
        self.control(0x01, 11, alternate)


PACKET_SIZES = {0xA511: (0, 33, 129, 257, 385, 513, 769, 961),
                0x0511: (992, 993, 768, 769, 512, 513, 257, 0)}
LUMA_SHIFTS = "01122334 11122344 11223444 22234444 22344555 33445555 34445555 44445555"
CHROMA_SHIFTS = "02234444 22244444 22344444 34444444" + " 44444444" * 4
SETUPS = {
    "ov7610": "0C=24 0D=24 0F=85 10=FF 11=01 12=24 15=01 16=06 20=1C 23=2A 24=10 25=8A 26=A2 "
              "27=C2 28=24 2A=04 2B=AC 2C=FE 2D=93 30=71 31=60 32=26 33=20 34=48 38=81",
    "ov7620": "12=24 15=01 27=EA 28=20 2D=91",
    "ov6620": "12=24 15=01",
}
WINDOWS = {"ov7610": "17=38 18=DA 19=05 1A=F5", "ov7620": "17=2F 18=CF 19=05 1A=F5",
           "ov6620": "17=38 18=EA 19=05 1A=96", "ov6620 cropped": "17=40 18=E2 19=10 1A=89"}


def settings(text):
    """"12=24 15=01" as pairs of numbers."""
    return [tuple(bytes.fromhex(pair.replace("=", ""))) for pair in text.split()]


class Camera(Client):
    """An OV511 or OV511+, configured, and driven in the order in which Linux drives it."""

    def __init__(self, port, busid="1-1", configure=True):
        super().__init__(port, busid)
        self.packet_sizes = PACKET_SIZES.get(self.record.product, PACKET_SIZES[0xA511])
        self.packet_size = max(self.packet_sizes)
        self.sensor = None
        self.assembler = FrameAssembler()
        if configure:
            self.set_configuration()

    def write(self, register, value):
        self.control(0x40, 2, 0, register, bytes([value]))

    def read(self, register):
        return self.control(0xC0, 3, 0, register, length=1)[0]

    def write_all(self, text):
        for register, value in settings(text):
            self.write(register, value)

    def select_sensor(self, write_id):
        self.write(0x41, write_id)
        self.write(0x44, write_id + 1)

    def sccb_cycle(self, launch, tries=4):
        for _ in range(tries):
            self.write(0x40, launch)
            status = next((s for s in (self.read(0x40) for _ in range(200)) if s & 1), None)
            if status is not None and not status & 2:
                return
            self.write(0x40, 0x10)
        raise SccbError("busy" if status is None else "no acknowledge")

    def sensor_write(self, register, value):
        self.write(0x42, register)
        self.write(0x45, value)
        self.sccb_cycle(0x01)

    def sensor_read(self, register):
        self.write(0x43, register)
        self.sccb_cycle(0x03)
        self.sccb_cycle(0x05)
        return self.read(0x45)

    def sensor_write_all(self, text):
        for register, value in settings(text):
            self.sensor_write(register, value)

    def power_up(self):
        """Resets the bridge and sets EN_SYS. The sensor is untouched."""
        self.write_all("50=7F 53=01 50=7F 53=01 50=3F 53=01 50=3D 20=FF 31=FF")

    def load_tables(self, luma=LUMA_SHIFTS, chroma=CHROMA_SHIFTS):
        shifts = [int(digit, 16) for digit in (luma + chroma).replace(" ", "")]
        for n in range(64):
            self.write(0x80 + n, shifts[2 * n] | shifts[2 * n + 1] << 4)

    def find_sensor(self):
        """Resets the sensor, and names its family: ov7610, ov7620 or ov6620."""
        for write_id in (0x42, 0xC0, 0xA0):
            self.select_sensor(write_id)
            try:
                self.sensor_write(0x12, 0x80)
                if (self.sensor_read(0x1C), self.sensor_read(0x1D)) == (0x7F, 0xA2):
                    if write_id == 0xC0:
                        return "ov6620"
                    return "ov7610" if self.sensor_read(0x29) & 3 == 3 else "ov7620"
            except SccbError:
                pass
        raise SccbError("no sensor")

    def start_up(self):
        self.read(0x5F)
        self.power_up()
        self.load_tables()
        self.sensor = self.find_sensor()
        self.sensor_write_all(SETUPS[self.sensor])

    def start_stream(self, width=640, height=480, compressed=True, divider=1, packet_size=None,
                     bridge="", sensor=""):
        """`bridge` and `sensor` are further settings, as "18=00", made before the final reset."""
        self.packet_size = packet_size or max(self.packet_sizes)
        self.assembler = FrameAssembler()
        self.set_alternate(self.packet_sizes.index(self.packet_size))
        for register, value in ((0x30, self.packet_size >> 5), (0x12, width // 8 - 1),
                                (0x13, height // 8 - 1)):
            self.write(register, value)
        self.write_all("16=01 14=00 15=00 18=03 " + ("78=07 79=03" if compressed else "78=06 79=00")
                       + f" {bridge} 50=08 50=00")
        quarter = width <= (176 if self.sensor == "ov6620" else 320)
        cropped = self.sensor == "ov6620" and width % 160 == 0
        self.sensor_write(0x14, self.sensor_read(0x14) & ~0x20 | (0x20 if quarter else 0))
        self.sensor_write(0x11, divider)
        self.sensor_write_all(WINDOWS[self.sensor + " cropped" * cropped] + " " + sensor)
        if self.record.product != 0x0511:
            self.write(0x55, 1)

    def stop_stream(self):
        self.write(0x50, 0x3D)
        if self.record.product != 0x0511:
            self.write(0x55, 0)
        self.set_alternate(self.packet_sizes.index(0))

    def packets(self, count):
        """The next `count` milliseconds of the stream, in transfers of up to 32 packets."""
        packets = []
        while len(packets) < count:
            packets += self.iso(min(32, count - len(packets)), self.packet_size).packets
        return packets

    def frames(self, count, within_ms=None):
        """The next `count` whole frames. Fails if they take too much stream time."""
        done = self.assembler.frames
        for _ in range(0, within_ms or 2000 + 1000 * count, 32):
            if len(done) >= count:
                break
            self.assembler.take(self.packets(32))
        assert len(done) >= count, f"only {len(done)} of {count} frames came"
        taken, done[:count] = done[:count], []
        return taken


def is_marker(data):
    return len(data) > 8 and data[:8] == bytes(8) and data[8] & 0x08 != 0


def is_sof(data):
    return is_marker(data) and not data[8] & 0x80


def is_eof(data):
    return is_marker(data) and data[8] & 0x80 != 0


class FrameAssembler:
    """Collects frames in Linux's native form. A packet with an error discards its frame."""

    def __init__(self):
        self.frames = []
        self._parts = None

    def take(self, packets):
        for data, status, _, _ in packets:
            if status != 0:
                self._parts = None
            elif is_sof(data):
                self._parts = [data[:-1]]
            elif self._parts is not None and is_eof(data):
                self.frames.append(b"".join(self._parts) + data[:11])
                self._parts = None
            elif self._parts is not None:
                self._parts.append(data[:-1])
        return self.frames


def frames_of(packets):
    return FrameAssembler().take(packets)


def frame_size(frame):
    """(width, height), as the frame's EOF gives them."""
    return (frame[-2] + 1) * 8, (frame[-1] + 1) * 8


def decode_with_libv4l(frame):
    """The Y, U and V planes that libv4l's ov511-decomp makes of a 4:2:0 frame."""
    programs = glob.glob("/usr/lib/*/libv4l*/ov511-decomp")
    assert programs, "ov511-decomp is missing; install libv4lconvert0"
    width, height = frame_size(frame)
    request = struct.pack("=4i", width, height, 0, len(frame)) + frame
    output = subprocess.run(programs[:1], input=request, capture_output=True,
                            timeout=PATIENCE).stdout
    area = width * height
    assert output[:4] == struct.pack("=i", area * 3 // 2), "ov511-decomp refused the frame"
    y, u, v = np.split(np.frombuffer(output, np.uint8, offset=4), [area, area * 5 // 4])
    return y.reshape(height, width), u.reshape(height // 2, -1), v.reshape(height // 2, -1)
