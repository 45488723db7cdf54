"""Plays a scenario given as Python data, and records what a host gets."""

import contextlib
import functools
import json
import pathlib
import tempfile

from program import serve
from usbip_client import Camera, TransferError, frames_of, is_eof, is_sof

SCENE = {"source": "bouncing-ball", "stamp": True}
EPIPE, EPROTO, EILSEQ = -32, -71, -84


@contextlib.contextmanager
def scenario_file(*timeline, **keys):
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "case.yaml")
        path.write_text(json.dumps({"scene": SCENE, "timeline": timeline, **keys}))
        yield path


@contextlib.contextmanager
def playing(*timeline, options=(), clock="fast", status=0, **keys):
    """A server for the timeline. `keys` are the scenario's other keys."""
    with scenario_file(*timeline, **keys) as path, \
            serve(path, *options, clock=clock, status=status) as server:
        yield server


@contextlib.contextmanager
def attached(*timeline, **keys):
    with playing(*timeline, **keys) as server, Camera(server.port) as camera:
        yield camera


def start_small_stream(camera, compressed=True):
    camera.start_up()
    camera.start_stream(320, 240, compressed)


def record(*timeline, length=640, compressed=True, **keys):
    """The first packets of a stream at 320x240, so that an index is a stream time."""
    with attached(*timeline, **keys) as camera:
        start_small_stream(camera, compressed)
        return camera.packets(length)


@functools.cache
def clean(length=640, compressed=True):
    """What record() gives with no fault."""
    packets = record(length=length, compressed=compressed)
    assert len(frames_of(packets)) >= 3
    return packets


def changed(packets, reference=None):
    """The indexes of the packets that differ from those of the run with no fault."""
    reference = reference or clean(len(packets))
    assert len(packets) == len(reference)
    return [n for n, pair in enumerate(zip(packets, reference)) if pair[0] != pair[1]]


def span(frame, packets=None):
    """The indexes of that frame's SOF and EOF, by default in the run with no fault."""
    packets = packets or clean()
    return tuple([n for n, packet in enumerate(packets) if is_marker(packet.data)][frame]
                 for is_marker in (is_sof, is_eof))


def status_of(call, *arguments):
    """The status of the control transfer that `call` makes."""
    try:
        call(*arguments)
    except TransferError as error:
        return error.status
    return 0


def trace_of(path, kind):
    return [line for line in map(json.loads, path.read_text().splitlines()) if line["kind"] == kind]
