"""Chapter 9 and the USB/IP framing, as a host sees them, with and without patched descriptors."""

import pytest

from playing import attached, start_small_stream, status_of
from program import serve
from usbip_client import Camera, Client

ENOENT, EINVAL, EPIPE = -2, -22, -32
GET_CONFIGURATION, GET_INTERFACE = (0x80, 8), (0x81, 10)
PORT_RESET = (0x23, 3, 4, 1)


@pytest.fixture(scope="module")
def port():
    with serve() as server:
        yield server.port


def test_the_import_record_agrees_with_get_configuration(port):
    with Client(port) as host:
        assert host.control(*GET_CONFIGURATION, length=1) == bytes([host.record.configuration])


@pytest.mark.parametrize("configuration", [0, 1])
def test_a_port_reset_restores_the_configuration(port, configuration):
    with Client(port) as host:
        host.set_configuration(configuration)
        host.control(*PORT_RESET)
        assert host.control(*GET_CONFIGURATION, length=1) == bytes([configuration])


def test_a_stream_goes_on_at_its_alternate_after_a_port_reset(port):
    with Camera(port) as camera:
        camera.set_alternate(7)
        camera.control(*PORT_RESET)
        assert camera.control(*GET_INTERFACE, length=1) == b"\7"
        camera.set_alternate = lambda alternate: None
        start_small_stream(camera)
        assert camera.frames(1)


def test_an_endpoint_request_stalls_only_while_unconfigured(port):
    def statuses():
        return [status_of(lambda: host.control(0x82, 0, 0, 0x81, length=2)),
                status_of(host.control, 0x02, 1, 0, 0x81),
                status_of(host.control, 0x02, 3, 0, 0x81)]

    with Client(port) as host:
        host.set_configuration(0)
        assert statuses() == [EPIPE] * 3
        host.set_configuration(1)
        assert statuses() == [0] * 3


def test_an_isochronous_packet_never_stalls(port):
    with Camera(port) as camera:
        start_small_stream(camera)
        camera.control(0x02, 3, 0, 0x81)
        assert {packet.status for packet in camera.packets(64)} == {0}
        assert camera.frames(1)


def patch(at, offset, value, **keys):
    return {"at": at, "fault": "patch-descriptor", "descriptor": "endpoint", "offset": offset,
            "value": value, **keys}


def bulk_read(camera, packet_count):
    message = camera.submit_message(1, 1, 64)
    camera.send(message[:32] + packet_count.to_bytes(4, "big", signed=True) + message[36:])
    return camera.reply(camera.seqnum)


@pytest.mark.parametrize("at", ["attach", {"requests": 1}])
def test_transfers_to_a_patched_address_fail_and_the_framing_holds(at):
    with attached(patch(at, 2, 0x82)) as camera:
        assert camera.descriptor(2)[20] == 0x82
        start_small_stream(camera)
        camera.stream_endpoint = 2
        reply = camera.iso(32)
        assert [part.status for part in (reply, *reply.packets)] == [ENOENT] * 33
        camera.stream_endpoint = 1
        assert camera.frames(1)


@pytest.mark.parametrize("at", ["attach", {"requests": 1}])
@pytest.mark.parametrize("kind", [0, 2, 3])
def test_transfers_of_a_patched_type_fail_whatever_their_packet_count(at, kind):
    with attached(patch(at, 3, kind)) as camera:
        camera.descriptor(2)
        assert [bulk_read(camera, count).status for count in (0, -1, 5, 1 << 30)] == [EINVAL] * 4
        assert camera.read(0x5F) == 4


def test_a_type_patched_in_one_alternate_counts_only_there():
    with attached(patch("attach", 3, 2, alternate=3)) as camera:
        camera.descriptor(2)
        camera.set_alternate(3)
        assert bulk_read(camera, 5).status == EINVAL
        start_small_stream(camera)
        assert camera.frames(1)


def test_a_later_read_of_patched_descriptors_leaves_a_stream_alone():
    with attached(patch({"frame": 0}, 3, 2)) as camera:
        camera.descriptor(2)
        start_small_stream(camera)
        camera.frames(1)
        assert camera.descriptor(2)[21] == 2
        assert camera.frames(1)
