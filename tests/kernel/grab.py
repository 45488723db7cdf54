"""Runs in the guest: saves frames of /dev/video0 as the driver delivers them.

Usage: grab.py STEP...
  sizes             a frame in each size that the driver offers, as WxH.frame
  controls          the names of the driver's controls, as controls.txt
  N:NAME=VALUE,...  sets controls while streaming, waits N frames and saves one as STEP.frame
  key               streams until a key has gone down and up, and saves the events as keys.txt
"""

import errno
import fcntl
import itertools
import os
import select
import struct
import sys

S_FMT, S_CTRL, QUERYCTRL, ENUM_FRAMESIZES = 0xc0d05605, 0xc008561c, 0xc0445624, 0xc02c564a
CAPTURE, NEXT_CONTROL, CONTROL_CLASS, EV_KEY = 1, 0x80000000, 6, 1
O511 = int.from_bytes(b"O511", "little")
LARGEST_FRAME = 1 << 20


class Device:
    def __init__(self, size):
        self.file = open("/dev/video0", "r+b", buffering=0)
        self.ask(S_FMT, "I4xIII188x", CAPTURE, *size, O511)

    def ask(self, request, layout, *values):
        """None at the end of an enumeration."""
        try:
            answer = fcntl.ioctl(self.file, request, struct.pack(layout, *values))
        except OSError as error:
            if error.errno == errno.EINVAL and request in (QUERYCTRL, ENUM_FRAMESIZES):
                return None
            raise
        return struct.unpack(layout, answer)

    def sizes(self):
        for index in itertools.count():
            if not (entry := self.ask(ENUM_FRAMESIZES, "5I24x", index, O511, 0, 0, 0)):
                return
            yield entry[3:]

    def controls(self):
        found, number = {}, 0
        while entry := self.ask(QUERYCTRL, "II32s28x", number | NEXT_CONTROL, 0, b""):
            number, kind, name = entry
            if kind != CONTROL_CLASS:
                words = name.rstrip(b"\0").decode().lower().replace(",", "").split()
                found["_".join(words)] = number
        return found

    def frame(self, skip=0):
        for _ in range(skip + 1):
            assert select.select([self.file], [], [], 60)[0], "no frame came"
            frame = self.file.read(LARGEST_FRAME)
        return frame


def save(name, content):
    with open(name, "wb") as file:
        file.write(content)


def record_key(device):
    folder = "/sys/class/video4linux/video0/device/../input"
    folder += "/" + os.listdir(folder)[0]
    event = next(name for name in os.listdir(folder) if name.startswith("event"))
    keys = []
    with open(f"/dev/input/{event}", "rb", buffering=0) as events:
        for _ in range(60):
            device.frame()
            while select.select([events], [], [], 0)[0]:
                kind, code, value = struct.unpack("16xHHi", events.read(24))
                keys += [f"{code} {value}\n"] * (kind == EV_KEY)
            if len(keys) >= 2:
                break
    save("keys.txt", "".join(keys).encode())


def main():
    usual = (320, 240)
    device = Device(usual)
    for step in sys.argv[1:]:
        if step == "sizes":
            for size in list(device.sizes()):
                device.file.close()
                device = Device(size)
                save("%dx%d.frame" % size, device.frame(skip=1))
            device.file.close()
            device = Device(usual)
        elif step == "controls":
            save("controls.txt", " ".join(device.controls()).encode())
        elif step == "key":
            record_key(device)
        else:
            wait, _, settings = step.partition(":")
            device.frame()  # the driver passes a control on only while it streams
            for name, value in (setting.split("=") for setting in settings.split(",")):
                device.ask(S_CTRL, "Ii", device.controls()[name], int(value))
            save(f"{step}.frame", device.frame(skip=int(wait)))


if __name__ == "__main__":
    main()
