"""The usbredir transport, message by message. tests/kernel has QEMU's own view of it."""

import struct

import pytest

from playing import trace_of
from program import ovcam, wait_until
from usbip_client import BUSY, Client, Disconnected, Refused
from usbredir_client import (ALT_STATUS, BULK, CANCEL, CANCELLED, CONFIGURATION_STATUS, CONNECT,
                             CONTROL, DISCONNECT, DISCONNECT_ACK, EP_INFO, FILTER_REJECT,
                             GET_CONFIGURATION, INTERFACE_INFO, INTERRUPT, INTERRUPT_STATUS,
                             IO_ERROR, ISO, ISO_STATUS, RESET, SET_ALT, STALL, START_INTERRUPT,
                             START_ISO, STOP_ISO, SUCCESS, Guest, redirected)
from uvc_client import EOF, webcam

WEBCAM = {"bridge": "uvc", "sizes": "160x120"}
READ_CUSTOM_ID = (0xC0, 3, 0, 0x5F)


def commit(guest):
    assert guest.control(0x21, 1, 0x0200, 1, struct.pack("<HBBI26x", 0, 1, 1, 333333))[0] == 0


def test_a_camera_is_announced_and_starts_unconfigured():
    with redirected() as server, Guest(server.redir) as guest:
        connect = guest.until(CONNECT)
        assert struct.unpack("<BBBBHHH", connect.body) == (1, 0, 0, 0, 0x05A9, 0xA511, 0x100)
        assert [message.type for message in guest.skipped] == [INTERFACE_INFO, EP_INFO]
        guest.post(GET_CONFIGURATION)
        assert guest.until(CONFIGURATION_STATUS).body == bytes([SUCCESS, 0])
        assert guest.control(*READ_CUSTOM_ID, length=1) == (SUCCESS, b"\4")


def test_a_new_alternate_is_described_before_its_status():
    with redirected() as server, Guest(server.redir) as guest:
        guest.configure().post(SET_ALT, bytes([0, 7]))
        assert guest.until(ALT_STATUS).body == bytes([SUCCESS, 0, 7])
        info = guest.skipped[-1].body
        assert (info[17], struct.unpack_from("<H", info, 96 + 2 * 17)[0]) == (1, 961)
        guest.post(SET_ALT, bytes([0, 9]))
        assert guest.until(ALT_STATUS).body == bytes([STALL, 0, 7])


def test_an_isochronous_stream_has_the_bytes_of_usbip():
    with webcam(camera=WEBCAM) as camera:
        expected = sum(camera.start().frames(2), [])
    with redirected(camera=WEBCAM) as server, Guest(server.redir) as guest:
        commit(guest.configure())
        guest.post(SET_ALT, bytes([1, 1]))
        guest.until(ALT_STATUS)
        guest.post(START_ISO, bytes([0x81, 32, 3]))
        assert guest.until(ISO_STATUS).body == bytes([SUCCESS, 0x81])
        packets = [guest.until(ISO) for _ in range(500)]
        assert [packet.id for packet in packets] == list(range(500))
        assert [packet.body[4:] for packet in packets if packet.body[4:]] == expected
        guest.post(STOP_ISO, b"\x81")
        guest.until(ISO_STATUS)
        guest.control(0x80, 0, length=2)
        assert guest.skipped == []


def test_bulk_and_interrupt_endpoints_work():
    with redirected({"at": {"after_frame": 0}, "button": "press"},
                    camera={**WEBCAM, "transfer": "bulk"}) as server, Guest(server.redir) as guest:
        guest.configure().control(0x21, 1, 0x0200, 0x0100, b"\1")  # manual exposure tells nothing
        guest.post(START_INTERRUPT, b"\x83")
        assert guest.until(INTERRUPT_STATUS).body == bytes([SUCCESS, 0x83])
        commit(guest)
        payloads = []
        for _ in range(2):
            guest.post(BULK, struct.pack("<BBHIH", 0x81, 0, 0, 0, 1))
            guest.last_id += 1
        while len(payloads) < 3:
            payloads.append(guest.next())
    button = next(one for one in payloads if one.type == INTERRUPT)
    assert button.body[4:] == b"\2\1\0\1"
    # The first payload is whole packets, so the transfer goes on into the second.
    assert next(one for one in payloads if one.type == BULK).body[10:][32768 + 1] & EOF


def test_every_request_gets_one_reply_also_if_it_is_cancelled():
    with redirected({"at": {"requests": 1}, "fault": "control-timeout", "count": 1},
                    {"at": {"requests": 2}, "fault": "control-error", "count": 1}) as server, \
            Guest(server.redir) as guest:
        hanging = guest.configure().post_control(*READ_CUSTOM_ID, length=1)
        for _ in range(2):
            guest.post(CANCEL, number=hanging)
        reply = guest.until(CONTROL)
        assert (reply.id, reply.body[3]) == (hanging, CANCELLED)
        assert guest.control(*READ_CUSTOM_ID, length=1) == (IO_ERROR, b"")


def test_a_reset_ends_the_stream_and_the_configuration(tmp_path):
    trace = tmp_path / "trace.jsonl"
    with redirected(options=("--trace", trace)) as server, Guest(server.redir) as guest:
        guest.configure().post(START_ISO, bytes([0x81, 10, 6]))
        guest.until(ISO)
        guest.post(RESET)
        assert guest.until(ISO_STATUS).body == bytes([STALL, 0x81])
        guest.post(GET_CONFIGURATION)
        assert guest.until(CONFIGURATION_STATUS).body == bytes([SUCCESS, 0])
    assert "reset" in [event["event"] for event in trace_of(trace, "usb")]


def test_an_unplugged_camera_comes_back_on_the_same_connection():
    with redirected({"at": {"requests": 1}, "fault": "control-timeout", "count": 1},
                    {"at": {"requests": 2}, "fault": "unplug", "for": "50ms"},
                    expect={"attaches": 2}) as server, Guest(server.redir) as guest:
        pending = guest.configure().post_control(*READ_CUSTOM_ID, length=1)
        guest.until(DISCONNECT)
        assert [(one.id, one.body[3]) for one in guest.skipped] == [(pending, IO_ERROR)]
        guest.post_control(*READ_CUSTOM_ID, length=1)  # it crosses the disconnect, and is dropped
        guest.post(DISCONNECT_ACK)
        assert guest.configure().control(*READ_CUSTOM_ID, length=1) == (SUCCESS, b"\4")
        assert server.stop() == 0 and "PASS" in server.log()


def test_each_connection_gets_the_first_free_camera():
    cameras = [{"custom_id": 1}, {"custom_id": 2}, {"custom_id": 3}]
    with redirected(cameras=cameras) as server, Client(server.port, "1-2"):
        with Guest(server.redir) as first, Guest(server.redir) as second:
            assert [guest.configure().control(*READ_CUSTOM_ID, length=1)[1]
                    for guest in (first, second)] == [b"\1", b"\3"]
            with pytest.raises(Disconnected):
                Guest(server.redir)
            with pytest.raises(Refused) as refusal:
                Client(server.port, "1-1")
            assert refusal.value.status == BUSY
        with Guest(server.redir) as again:
            assert again.configure().control(*READ_CUSTOM_ID, length=1)[1] == b"\1"


@pytest.mark.parametrize("rubbish", [
    b"GET / HTTP/1.1\r\n\r\n", struct.pack("<IIQ", CONTROL, 100_000_000, 1) + bytes(10),
    struct.pack("<IIQ", CONNECT, 10, 0) + bytes(10), struct.pack("<IIQ", FILTER_REJECT, 0, 0),
    b"".join(struct.pack("<IIQBBHIH", BULK, 10, number, 0x83, 0, 0, 0, 0xFFFF)
             for number in range(2)),
], ids=["text", "huge", "wrong side", "rejected", "long transfer"])
def test_rubbish_costs_only_its_own_connection(rubbish):
    with redirected(cameras=2) as server, Guest(server.redir) as good:
        with Guest(server.redir) as bad, pytest.raises(Disconnected):
            bad.send(rubbish)
            bad.until(None)
        wait_until(lambda: "1-2: closed the connection" in server.log())
        assert good.configure().control(*READ_CUSTOM_ID, length=1) == (SUCCESS, b"\4")


@pytest.mark.parametrize("options", [("--clock", "fast"), ("--speed", "2")])
def test_it_cannot_outrun_the_wall_clock(options):
    assert "real time" in ovcam("serve", "--usbredir", "127.0.0.1:0", *options, status=2).stderr
