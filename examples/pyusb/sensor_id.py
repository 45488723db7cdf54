"""Reads the sensor's manufacturer ID through an OV511+, with no kernel driver.

    ovcam vm --no-driver -- python3 sensor_id.py
"""

import usb.core

camera = usb.core.find(idVendor=0x05A9, idProduct=0xA511)


def write(register: int, value: int) -> None:
    camera.ctrl_transfer(0x40, 2, 0, register, [value])


def read(register: int) -> int:
    return int(camera.ctrl_transfer(0xC0, 3, 0, register, 1)[0])


def sccb_cycle(command: int) -> None:
    write(0x40, command)
    while not read(0x40) & 1:
        pass


def read_sensor(register: int) -> int:
    write(0x43, register)
    sccb_cycle(0x03)  # sends the register's address
    sccb_cycle(0x05)  # reads its value
    return read(0x45)


write(0x50, 0x7F)  # resets the bridge, starts its clocks and lets it run
write(0x53, 0x01)
write(0x50, 0x00)
write(0x41, 0x42)  # the sensor's IDs on the bus, for writing and for reading
write(0x44, 0x43)
print(f"sensor {read_sensor(0x1C) << 8 | read_sensor(0x1D):#06x}")
