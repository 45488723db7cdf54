"""The guest's side of usbredir, for tests. It does not use libusbredirparser."""

import collections
import contextlib
import struct

from playing import playing
from usbip_client import Connection

(HELLO, CONNECT, DISCONNECT, RESET, INTERFACE_INFO, EP_INFO, SET_CONFIGURATION, GET_CONFIGURATION,
 CONFIGURATION_STATUS, SET_ALT, GET_ALT, ALT_STATUS, START_ISO, STOP_ISO, ISO_STATUS,
 START_INTERRUPT, STOP_INTERRUPT, INTERRUPT_STATUS) = range(18)
CANCEL, FILTER_REJECT, DISCONNECT_ACK = 21, 22, 24
CONTROL, BULK, ISO, INTERRUPT = range(100, 104)
SUCCESS, CANCELLED, IO_ERROR, STALL = 0, 1, 3, 4

Message = collections.namedtuple("Message", "type id body")


class Guest(Connection):
    def __init__(self, port):
        super().__init__(port)
        self.last_id = 2**40
        self.send(struct.pack("<III64sI", HELLO, 68, 0, b"test", 0x7E))
        kind, length, _ = struct.unpack("<III", self.receive(12))
        assert kind == HELLO and self.receive(length).startswith(b"ovcam")

    def post(self, kind, body=b"", number=None):
        self.last_id += 1
        self.send(struct.pack("<IIQ", kind, len(body), number or self.last_id) + body)
        return self.last_id

    def next(self):
        kind, length, number = struct.unpack("<IIQ", self.receive(16))
        return Message(kind, number, self.receive(length))

    def until(self, kind):
        """The next message of that type. Those before it are `skipped`."""
        self.skipped = []
        while (message := self.next()).type != kind:
            self.skipped.append(message)
        return message

    def post_control(self, request_type, request, value=0, index=0, data=b"", length=None):
        return self.post(CONTROL, struct.pack("<BBBBHHH", request_type & 0x80, request,
                                              request_type, 0, value, index,
                                              len(data) if length is None else length) + data)

    def control(self, *request, **fields):
        """The status and the data."""
        number = self.post_control(*request, **fields)
        reply = self.until(CONTROL)
        assert reply.id == number
        return reply.body[3], reply.body[10:]

    def configure(self):
        self.until(CONNECT)
        self.post(SET_CONFIGURATION, b"\1")
        assert self.until(CONFIGURATION_STATUS).body == bytes([SUCCESS, 1])
        return self


@contextlib.contextmanager
def redirected(*timeline, options=(), **keys):
    """A server, whose port for usbredir is `redir`."""
    with playing(*timeline, options=("--usbredir", "127.0.0.1:0", *options), clock="paced",
                 **keys) as server:
        line = server.read_line()
        assert line.startswith("usbredir on 127.0.0.1:"), line
        server.redir = int(line.rpartition(":")[2])
        yield server
