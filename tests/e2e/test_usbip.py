"""The USB/IP server as a host sees it: operations, transfers and clocks."""

import socket
import struct
import subprocess
import time

import pytest

from playing import start_small_stream
from program import ovcam, serve
from usbip_client import (BABBLE, BUSY, NO_DEVICE, UNLINKED, Camera, Client, Disconnected, Refused,
                          list_devices)

ENOENT, EINVAL, EREMOTEIO = -2, -22, -121
READ_CUSTOM_ID = (0xC0, 3, 0, 0x5F)


@pytest.fixture(scope="module")
def server():
    with serve("--cameras", 2, "--scene", "color-bars") as running:
        yield running


@pytest.fixture
def camera(server):
    with Camera(server.port) as attached:
        yield attached


def test_lists_every_camera(server):
    records = list_devices(server.port)
    assert [record.busid for record in records] == ["1-1", "1-2"]
    assert len({record.device for record in records}) == 2
    assert {(r.vendor, r.product, r.speed, r.configurations, *r.interfaces) for r in records} == {
        (0x05A9, 0xA511, 2, 1, (0xFF, 0, 0))}


def test_the_usbip_tool_reads_the_list(server):
    listed = subprocess.run(["/usr/sbin/usbip", "--tcp-port", str(server.port), "list", "-r",
                             "127.0.0.1"], capture_output=True, text=True, check=True).stdout
    assert listed.count("(05a9:a511)") == 2 and "1-2:" in listed and "(ff/00/00)" in listed


@pytest.mark.parametrize("busid, status", [("1-1", BUSY), ("1-3", NO_DEVICE), ("", NO_DEVICE),
                                           ("1" * 32, NO_DEVICE)])
def test_refuses_an_import_and_leaves_the_host_alone(server, camera, busid, status):
    with pytest.raises(Refused) as refusal:
        Client(server.port, busid)
    assert refusal.value.status == status
    assert camera.read(0x5F) == 4


def test_an_import_straight_after_a_close_succeeds_and_is_a_power_on(server):
    for round in range(100):
        with Camera(server.port) as camera:
            assert camera.read(0x5E) == 0
            camera.write(0x5E, 0x77)
            if round % 2:  # unread replies make the close a reset
                camera.send(camera.iso_message(1000, 0) + camera.iso_message())


def test_requests_may_come_in_any_pieces(camera):
    for byte in camera.control_message(0x40, 2, 0, 0x5E, b"\x5a"):
        camera.send(bytes([byte]))
    camera.send(b"".join(camera.control_message(0xC0, 3, 0, 0x5E, length=1) for _ in range(1000)))
    assert camera.next_reply().actual_length == 1
    assert {camera.next_reply().data for _ in range(1000)} == {b"\x5a"}


def test_a_host_that_has_finished_sending_gets_its_replies(camera):
    seqnum = camera.submit_control(*READ_CUSTOM_ID, length=1)
    camera.socket.shutdown(socket.SHUT_WR)
    assert camera.reply(seqnum).data == b"\x04"
    with pytest.raises(Disconnected):
        camera.next_reply()


@pytest.mark.parametrize("count", [0, -1, 7, 0x7FFFFFFF])
def test_a_control_transfer_ignores_and_echoes_the_packet_count(camera, count):
    reply = camera.reply(camera.submit_control(*READ_CUSTOM_ID, length=1, count=count))
    assert (reply.data, reply.packet_count) == (b"\x04", count)


def test_a_short_read_is_an_error_only_if_the_host_says_so(camera):
    assert len(camera.descriptor(1, length=64)) == 18
    reply = camera.reply(camera.submit_control(0x80, 6, 0x100, length=64, flags=1))
    assert (reply.status, len(reply.data)) == (EREMOTEIO, 18)


def test_a_transfer_that_fits_no_endpoint_fails_alone(camera):
    outside_the_buffer = struct.pack(">IIIi", 100, 961, 0, -18)
    for message, status in [
            (dict(endpoint=2, is_in=1, length=64, count=5), ENOENT),
            (dict(endpoint=1, is_in=0, length=3, body=b"abc"), ENOENT),
            (dict(endpoint=1, is_in=1, length=64, count=-1), EINVAL),
            (dict(endpoint=1, is_in=1, length=961, count=1, body=outside_the_buffer), EINVAL)]:
        camera.send(camera.submit_message(**message))
        reply = camera.next_reply()
        assert reply.status == status
        assert all(packet.status == status for packet in reply.packets)
    assert camera.read(0x5F) == 4


def test_packets_are_packed_and_keep_the_hosts_descriptors(camera):
    start_small_stream(camera)
    reply = camera.iso(200, 1000)
    assert [(p.offset, p.length, p.status) for p in reply.packets] == [
        (1000 * n, 1000, 0) for n in range(200)]
    assert 961 in {len(packet.data) for packet in reply.packets} <= {0, 961}
    reply = camera.iso(200, 100)
    assert reply.status == 0
    assert reply.error_count == sum(packet.status == BABBLE for packet in reply.packets) > 0


def test_the_windows_clients_port_reset_resets_the_chip(camera):
    camera.write(0x5E, 0x77)
    camera.control(0x23, 3, 4, 1)
    assert camera.read(0x5E) == 0


def test_a_suspended_port_keeps_its_registers(camera):
    camera.write(0x5E, 0x77)
    camera.control(0x23, 3, 2, 1)
    assert camera.reply(camera.submit_control(*READ_CUSTOM_ID, length=1)).status != 0
    camera.control(0x23, 1, 2, 1)
    assert camera.read(0x5E) == 0x77


def test_an_unlink_of_a_finished_transfer_follows_its_reply(camera):
    transfer = camera.submit_iso()
    unlink = camera.submit_unlink(transfer)
    assert [camera.next_reply()[:2] for _ in range(2)] == [(transfer, 0), (unlink, 0)]


def test_paced_replies_wait_but_control_and_unlinks_do_not():
    with serve(clock="paced") as server, Camera(server.port) as camera:
        start = time.monotonic()
        camera.iso(100)
        assert time.monotonic() - start >= 0.1
        transfers = [camera.submit_iso(1000, 0) for _ in range(40)]
        assert camera.read(0x5F) == 4
        assert camera.unlink(transfers[-1]) == UNLINKED


def stream_with_a_pause(clock):
    with serve("--scene", "bouncing-ball", clock=clock) as server, Camera(server.port) as camera:
        start_small_stream(camera)
        before = camera.iso(100).data
        time.sleep(0.15)
        return before, camera.iso(100).data


def test_a_slow_host_loses_data_only_on_the_free_clock():
    fast, paced, free = map(stream_with_a_pause, ["fast", "paced", "free"])
    assert fast == paced
    assert free[0] == fast[0] and free[1] != fast[1]


def test_a_port_in_use_is_one_clear_line(server):
    error = ovcam("serve", "--listen", f"localhost:{server.port}", status=2).stderr
    assert error.count("\n") == 1 and "in use" in error and "--listen localhost:0" in error
