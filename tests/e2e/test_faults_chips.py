"""Faults inside the chips, and the catalogue as a whole."""

import json
import pathlib

import numpy as np

from playing import SCENE, attached, changed, clean, playing, record, span, start_small_stream
from program import ovcam
from usbip_client import Camera, decode_with_libv4l, frames_of

WIDTH, LED, BRIGHTNESS = 0x12, 0x55, 0x06
ON_LED = {"write": LED}


def raw_frames(*timeline):
    """Luma of the first uncompressed frames, with no fault and with those of the timeline."""
    runs = clean(900, False), record(*timeline, length=900, compressed=False)
    return ([decode_with_libv4l(frame)[0] for frame in frames_of(run)] for run in runs)


def struck_frames(sound, seen):
    assert len(sound) == len(seen)
    return [n for n in range(len(sound)) if not np.array_equal(sound[n], seen[n])]


def test_dram_stuck_bit():
    sound, seen = raw_frames({"at": {"frame": 0}, "fault": "dram-stuck-bit", "count": 1, "bit": 11})
    [struck] = struck_frames(sound, seen)
    assert 0 < struck < len(sound) - 1
    assert np.array_equal(seen[struck][:, 0::2], sound[struck][:, 0::2])
    assert np.array_equal(seen[struck][:, 1::2], sound[struck][:, 1::2] | 0x08)


def test_dram_overflow():
    frames = frames_of(clean())
    packets = record({"at": f"{span(1)[1]}ms", "fault": "dram-overflow", "count": 2})
    [first] = {n for n in (2, 3) if frames_of(packets) == frames[:n] + frames[n + 2:]}
    assert not any(any(packets[n].data) for n in changed(packets))
    assert (changed(packets)[0], changed(packets)[-1]) == (span(first)[0], span(first + 1)[1])


def test_stuck_register():
    with attached({"at": ON_LED, "fault": "stuck-register", "register": WIDTH, "count": 2}) as cam:
        cam.write(WIDTH, 1)
        cam.write(LED, 1)
        for written, kept in (2, 1), (3, 1), (4, 4):
            cam.write(WIDTH, written)
            assert cam.read(WIDTH) == kept


def test_stuck_bits_of_the_sensor_outlast_its_reset():
    with attached({"at": "attach", "fault": "stuck-register", "register": "sensor.0x06",
                   "value": 0x05, "mask": 0x0F}) as camera:
        camera.start_up()
        assert camera.sensor_read(BRIGHTNESS) == 0x85
        camera.sensor_write(BRIGHTNESS, 0x4A)
        assert camera.sensor_read(BRIGHTNESS) == 0x45


def test_brown_out():
    with attached({"at": "200ms", "fault": "brown-out"}) as camera:
        at_power_on = [camera.read(register) for register in (WIDTH, 0x53, LED)]
        start_small_stream(camera)
        packets = camera.packets(448)
        assert packets[:200] == clean()[:200]
        assert not any(any(packet.data) for packet in packets[200:])
        assert [camera.read(register) for register in (WIDTH, 0x53, LED)] == at_power_on
        camera.power_up()
        camera.select_sensor(0x42)
        assert camera.sensor_read(0x17) == 0x38 and camera.sensor_read(0x14) & 0x20 == 0
        start_small_stream(camera)
        assert camera.frames(1)


def test_dead_pixels():
    sound, seen = raw_frames({"at": {"frame": 0}, "fault": "dead-pixels", "count": 2, "pixels": 50,
                              "value": 0x21})
    first, second = struck_frames(sound, seen)
    assert 0 < first and second == first + 1 < len(sound) - 1
    places = [seen[n] != sound[n] for n in (first, second)]
    assert 45 <= np.count_nonzero(places[0] & places[1]) <= np.count_nonzero(places[0]) <= 50
    assert set(seen[first][places[0]]) == {0x21}


def test_sensor_frozen():
    sound = frames_of(clean())
    seen = frames_of(record({"at": {"frame": 0}, "fault": "sensor-frozen", "count": 2}))
    assert len(set(sound)) == len(sound)
    assert [sound.index(frame) for frame in seen] == [0, 1, 1, 1, *range(4, len(sound))]


def test_vsync_lost():
    keys = {"scene": {**SCENE, "stamp": False}}
    sound = frames_of(record(**keys))
    seen = frames_of(record({"at": {"frame": 1}, "fault": "vsync-lost", "count": 2}, **keys))
    assert len(set(sound)) == len(sound)
    assert seen == sound[:2] + sound[4:]


def catalogue():
    return json.loads(ovcam("list", "faults", "--json").stdout)


def test_every_fault_has_a_test_of_its_name():
    tests = "".join(path.read_text()
                    for path in pathlib.Path(__file__).parents[1].glob("*/test_*.py"))
    names = [fault["name"] for fault in catalogue()]
    assert len(names) >= 34
    assert [name for name in names if f"def test_{name.replace('-', '_')}(" not in tests] == []


def test_every_fault_fires_bare():
    """A camera for each, since one that keeps a driver from starting would hide the others."""
    names = [fault["name"] for fault in catalogue() if "ov511+" in fault["bridges"]]
    for name in names:
        with playing({"at": ON_LED, "fault": name}, expect={"faults_fired": 1}) as server, \
                Camera(server.port) as camera:
            start_small_stream(camera)
            requests = [camera.control_message(0x80, 6, 0x100, length=18)]
            requests += [camera.control_message(0x40, 2, 0, register, bytes([value]))
                         for register, value in ((0x78, 7), (0x43, 0x1C), (0x40, 3), (0x40, 5))]
            requests += [camera.control_message(0xC0, 3, 0, 0x45, length=1),
                         camera.iso_message(200)]
            if name != "unplug":
                camera.send(b"".join(requests))
                camera.reply(camera.seqnum)
