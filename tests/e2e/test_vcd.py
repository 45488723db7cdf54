"""--vcd, read back by sigrok's I2C decoder."""

import subprocess

import pytest

from program import ovcam, serve
from usbip_client import Camera, SccbError


def decode(path):
    """The decoder's annotations, as "S", "42", "ack", ... with IDs as they are on the wire."""
    lines = subprocess.run(
        ["sigrok-cli", "-i", path, "-I", "vcd:compress=1000", "-P",
         "i2c:scl=SIO_C:sda=SIO_D:address_format=unshifted", "-A",
         "i2c=start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write"],
        capture_output=True, text=True, check=True).stdout.splitlines()
    words = {"Start": "S", "Stop": "P", "ACK": "ack", "NACK": "nack"}
    texts = [line.rpartition(": ")[2] for line in lines]
    return " ".join(words.get(text, text) for text in texts if text not in ("Read", "Write"))


@pytest.mark.parametrize("prescaler", [0, 9])
def test_sigrok_reads_back_the_same_bytes(tmp_path, prescaler):
    path = tmp_path / "bus.vcd"
    values = [0x00, 0xFF, 0xA5, 0x5A, 0x01, 0x80]
    with serve("--vcd", path, "--cameras", 2) as server, Camera(server.port) as camera, \
            Camera(server.port, "1-2") as other:
        camera.power_up()
        camera.write(0x46, prescaler)
        camera.select_sensor(0x42)
        for value in values:
            camera.sensor_write(0x06, value)
        other.start_up()
        assert camera.sensor_read(0x1D) == 0xA2
        camera.select_sensor(0xC0)
        with pytest.raises(SccbError):
            camera.sccb_cycle(0x03, tries=1)
    expected = "".join(f"S 42 ack 06 ack {value:02X} ack P " for value in values)
    expected += "S 42 ack 1D ack P S 43 ack A2 nack P S C0 nack 1D nack P"
    assert decode(path) == expected


def test_both_wires_are_low_in_a_suspend_and_no_slave_sees_a_cycle(tmp_path):
    def last_levels(path):
        return sorted({line[1:]: line[0] for line in path.read_text().splitlines()
                       if line[:1] in ("0", "1")}.values())

    for resumes, levels in ((False, ["0", "0"]), (True, ["1", "1"])):
        path = tmp_path / f"{resumes}.vcd"
        with serve("--vcd", path) as server, Camera(server.port) as camera:
            camera.power_up()
            camera.select_sensor(0x42)
            camera.control(0x23, 3, 2)
            if resumes:
                camera.control(0x23, 1, 2)
                camera.sensor_write(0x06, 0x5A)
        assert last_levels(path) == levels
    assert decode(path) == "S 42 ack 06 ack 5A ack P"


def test_a_file_that_cannot_be_made_is_refused(tmp_path):
    path = tmp_path / "missing/bus.vcd"
    assert str(path) in ovcam("serve", "--listen", "127.0.0.1:0", "--vcd", path, status=2).stderr
