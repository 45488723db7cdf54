"""A small service that keeps a webcam's latest frame, and rides out a stall or an unplug."""

import os
import select
import subprocess
import threading

WIDTH, HEIGHT = 160, 120
FRAME_BYTES = 2 * WIDTH * HEIGHT
STALL_SECONDS = 1.0
START_SECONDS = 30.0


class CaptureService:
    """`status` is "starting", "live", "stalled" or "disconnected"."""

    def __init__(self, device: str) -> None:
        self.device = device
        self.status = "starting"
        self.frames = 0
        self.brightness = 0.0
        self.changed = threading.Condition()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._stopping.is_set():
            if os.path.exists(self.device):
                self._stream()
            self._report("disconnected")
            self._stopping.wait(0.2)

    def _stream(self) -> None:
        command = ["v4l2-ctl", "--silent", "--device", self.device, "--stream-mmap",
                   f"--set-fmt-video=width={WIDTH},height={HEIGHT},pixelformat=YUYV",
                   "--stream-to=-"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
            assert reader.stdout
            data, patience = b"", START_SECONDS
            while not self._stopping.is_set():
                if not select.select([reader.stdout], [], [], patience)[0]:
                    self._report("stalled")
                elif not (more := os.read(reader.stdout.fileno(), FRAME_BYTES - len(data))):
                    break
                elif len(data := data + more) == FRAME_BYTES:
                    self.frames += 1
                    self.brightness = sum(data[::2]) / (WIDTH * HEIGHT)
                    self._report("live")
                    data, patience = b"", STALL_SECONDS
            reader.kill()

    def _report(self, status: str) -> None:
        with self.changed:
            self.status = status
            self.changed.notify_all()
