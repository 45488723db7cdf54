"""Faults of packets and frames: each run differs from the one with no fault in just that way."""

import pytest

from playing import (EILSEQ, EPROTO, attached, changed, clean, record, span, start_small_stream)
from usbip_client import frame_size, frames_of, is_eof, is_sof

FRAME = {"frame": 2}


def test_drop_packets():
    packets = record({"at": "100ms", "fault": "drop-packets", "count": 5})
    assert changed(packets) == [100, 101, 102, 103, 104]
    assert {(packet.data, packet.status) for packet in packets[100:105]} == {(b"", 0)}


def test_only_chooses_the_packets():
    packets = record({"at": "attach", "fault": "drop-packets", "only": "eof", "count": 2},
                     {"at": FRAME, "fault": "drop-packets", "only": "data", "count": 1})
    assert changed(packets) == [span(0)[1], span(1)[1], span(2)[0] + 1]


def test_packet_error():
    packets = record({"at": "100ms", "fault": "packet-error", "count": 1},
                     {"at": "200ms", "fault": "packet-error", "status": "EILSEQ", "for": "2ms"})
    assert [(n, packets[n].data, packets[n].status) for n in changed(packets)] == [
        (100, b"", EPROTO), (200, b"", EILSEQ), (201, b"", EILSEQ)]


def test_corrupt_packets():
    def wrong_bytes(n):
        assert (len(packets[n].data), packets[n].status) == (961, 0)
        return [at for at in range(961) if packets[n].data[at] != clean()[n].data[at]]

    packets = record({"at": "100ms", "fault": "corrupt-packets", "count": 2},
                     {"at": "200ms", "fault": "corrupt-packets", "count": 1, "offset": 959})
    assert changed(packets) == [100, 101, 200]
    first, second = wrong_bytes(100), wrong_bytes(101)
    assert first == list(range(first[0], first[0] + 16)) != second and len(second) == 16
    assert wrong_bytes(200) == [959, 960]


def test_short_packets():
    sof, _ = span(2)
    packets = record({"at": FRAME, "fault": "short-packets", "count": 1},
                     {"at": "600ms", "fault": "short-packets", "length": 7, "count": 1})
    assert changed(packets) == [sof, 600]
    assert packets[sof].data == clean()[sof].data[:480]
    assert packets[600].data == clean()[600].data[:7]


def test_duplicate_packets():
    sof, _ = span(2)
    packets = record({"at": FRAME, "fault": "duplicate-packets", "count": 2})
    assert changed(packets) == [sof + 1, sof + 3]
    assert [packets[sof + n].data for n in (1, 3)] == [clean()[sof + n].data for n in (0, 2)]


@pytest.mark.parametrize("transfer", [32, 1])
def test_reorder_packets(transfer):
    sof, _ = span(0)
    with attached({"at": {"frame": 0}, "fault": "reorder-packets", "count": 2}) as camera:
        start_small_stream(camera)
        packets = sum((camera.iso(transfer).packets for _ in range(256 // transfer)), [])
    order = [*range(sof), sof + 1, sof, sof + 3, sof + 2, *range(sof + 4, 256)]
    assert [packet.data for packet in packets] == [clean()[n].data for n in order]


def test_transfer_error():
    with attached({"at": "64ms", "fault": "transfer-error", "count": 2},
                  {"at": "170ms", "fault": "transfer-error", "status": "EILSEQ", "for": "1ms"}
                  ) as camera:
        start_small_stream(camera)
        replies = [camera.iso() for _ in range(8)]
    assert [reply.status for reply in replies] == [0, 0, EPROTO, EPROTO, 0, EILSEQ, 0, 0]
    for n, reply in enumerate(replies):
        assert len(reply.packets) == 32
        assert reply.data == b"" if reply.status else reply.packets == clean()[32 * n:][:32]


def test_stream_stall():
    packets = record({"at": "200ms", "fault": "stream-stall", "for": "200ms"})
    assert changed(packets) == [n for n in range(200, 400) if any(clean()[n].data)] != []
    assert not any(any(packet.data) or packet.status for packet in packets[200:400])


def test_drop_frames():
    packets = record({"at": FRAME, "fault": "drop-frames", "count": 2})
    frames = frames_of(clean())
    assert frames_of(packets) == frames[:2] + frames[4:]
    assert span(2)[0] == changed(packets)[0] and changed(packets)[-1] == span(3)[1]
    assert not any(any(packets[n].data) for n in changed(packets))


def test_a_frame_is_dropped_whole_or_not_at_all():
    start, end = span(1)[0] + 1, span(2)[0] + 1
    packets = record({"at": f"{start}ms", "fault": "drop-frames", "for": f"{end - start}ms"})
    assert (changed(packets)[0], changed(packets)[-1]) == span(2)


def test_drop_sof():
    packets = record({"at": FRAME, "fault": "drop-sof", "count": 2})
    assert [(n, packets[n].data) for n in changed(packets)] == [(span(n)[0], b"") for n in (2, 3)]


def test_drop_eof():
    packets = record({"at": FRAME, "fault": "drop-eof", "count": 2})
    assert [(n, packets[n].data) for n in changed(packets)] == [(span(n)[1], b"") for n in (2, 3)]


def test_false_sof():
    packets = record({"at": FRAME, "fault": "false-sof", "count": 1},
                     {"at": {"frame": 4}, "fault": "false-sof", "packet": 3, "count": 1})
    assert changed(packets) == [span(2)[0] + 1, span(4)[0] + 3]
    for n in changed(packets):
        assert is_sof(packets[n].data) and packets[n].data[9:] == clean()[n].data[9:]


def test_wrong_size():
    packets = record({"at": FRAME, "fault": "wrong-size", "count": 1},
                     {"at": {"frame": 4}, "fault": "wrong-size", "width": 640, "count": 1})
    assert changed(packets) == [span(2)[1], span(4)[1]]
    assert [frame_size(frame) for frame in frames_of(packets)[1:6]] == [
        (320, 240), (312, 232), (320, 240), (640, 240), (320, 240)]


def test_oversized_frame():
    packets = record({"at": FRAME, "fault": "oversized-frame", "count": 1})
    frames, sound = frames_of(packets), frames_of(clean())
    assert frames[:2] == sound[:2] and frames[2].startswith(sound[2][:-11])
    assert 0 <= len(frames[2]) - 11 - 4 * 320 * 240 < 960
    assert frame_size(frames[2]) == (320, 240)
    assert frames[3:] == sound[-len(frames[3:]):] != []
    sof, eof = span(2, packets)
    assert [packet.data[-1] for packet in packets[sof + 1:eof + 1] if packet.data] == [
        n % 255 + 1 for n in range(len(frames[2]) // 960)]


def test_oversized_frame_adds_whole_packets():
    _, eof = span(2)
    packets = record({"at": FRAME, "fault": "oversized-frame", "extra": 961, "count": 1})
    assert changed(packets) == [eof, eof + 1, eof + 2] and is_eof(packets[eof + 2].data)


def test_what_a_fault_holds_back_ends_with_the_stream():
    sof, eof = span(0)
    with attached({"at": "attach", "fault": "oversized-frame", "count": 1}) as camera:
        start_small_stream(camera)
        camera.packets(eof + 3)
        camera.stop_stream()
        camera.start_stream(320, 240)
        first = next(packet.data for packet in camera.packets(256) if any(packet.data))
    assert is_sof(first)
