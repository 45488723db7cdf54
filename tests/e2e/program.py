"""Runs the ovcam program under test, which $OVCAM names."""

import contextlib
import os
import pathlib
import signal
import subprocess
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parents[2]
OVCAM = os.environ.get("OVCAM", str(ROOT / "build/test/ovcam"))


def run(*command, **options):
    """Runs any program, which must succeed, and returns its standard output."""
    done = subprocess.run(list(map(str, command)), stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, **options)
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr[-8000:]
    return done.stdout


def ovcam(*arguments, status=0, timeout=120, **options):
    """Runs ovcam to its end, checks the exit status and returns the finished process."""
    done = subprocess.run([OVCAM, *map(str, arguments)], capture_output=True, text=True,
                          timeout=timeout, **options)
    allowed = status if isinstance(status, tuple) else (status,)
    assert done.returncode in allowed, f"exit status {done.returncode}\n{done.stdout}{done.stderr}"
    return done


class Background:
    """A running ovcam."""

    def __init__(self, process, log_file):
        self.process = process
        self._log_file = log_file
        self.port = None

    def read_line(self):
        line = self.process.stdout.readline()
        assert line, f"ovcam ended early:\n{self.log()}"
        return line.rstrip("\n")

    def log(self):
        """Standard error so far."""
        return pathlib.Path(self._log_file.name).read_text()

    def stop(self, how=signal.SIGTERM):
        """Ends it, and returns its exit status."""
        self.process.send_signal(how)
        return self.process.wait(timeout=60)


@contextlib.contextmanager
def background(*arguments, status=0, **options):
    """Runs ovcam during the block. It must then end cleanly, which catches sanitizer reports."""
    with tempfile.NamedTemporaryFile() as log_file, subprocess.Popen(
            [OVCAM, *map(str, arguments)], stdout=subprocess.PIPE, stderr=log_file, text=True,
            **options) as process:
        running = Background(process, log_file)
        try:
            yield running
            assert running.stop() == status, running.log()
        finally:
            process.kill()


@contextlib.contextmanager
def serve(*arguments, clock="fast", **options):
    """Runs `ovcam serve` on a free loopback port, which is the result's `port`."""
    with background("serve", "--listen", "127.0.0.1:0", "--clock", clock, *arguments,
                    **options) as server:
        line = server.read_line()
        assert line.startswith("listening on 127.0.0.1:"), line
        server.port = int(line.rpartition(":")[2])
        yield server


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def proc(running, name):
    return pathlib.Path(f"/proc/{running.process.pid}/{name}")


def memory_kib(running, figure="VmRSS"):
    return int(proc(running, "status").read_text().split(figure + ":")[1].split()[0])


def descriptors(running):
    return len(os.listdir(proc(running, "fd")))
