"""What a user's program can see of ovcam. Run it to print released.json for the program in $OVCAM.

The hosts here send the same requests whatever the answers, so that they get through any fault.
"""

import contextlib
import hashlib
import json
import pathlib
import re
import socket
import struct
import sys
import tempfile
import urllib.request

import cases
from program import ovcam, serve
from serial_client import (ACK, DATA, GET_PICTURE, INITIAL, JPEG, PACKAGE_SIZE, SNAPSHOT, SYNC,
                           frame, serial_camera)
from usbip_client import Camera, Disconnected, SccbError

# Later releases may add kinds and keys to a trace, so only these count.
TRACE_KEYS = {
    "usb": "event request value index stalled",
    "register": "chip access address name value fields",
    "sccb": "cycle id sub_address data acknowledged",
    "frame": "event frame width height format compressed snapshot bytes packets reason",
    "serial": "event name length bytes reason",
    "timeline": "line scene fade_ms light temperature flicker button",
    "fault": "fault phase strikes line",
    "mistake": "rule",
    "notice": "rule",
}


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def trace_digest(path):
    lines = [[line.get(key) for key in f"time_ms camera kind {TRACE_KEYS[line['kind']]}".split()]
             for line in map(json.loads, path.read_text().splitlines())
             if line["kind"] in TRACE_KEYS]
    return digest(json.dumps(lines).encode())


def pcap_digest(path):
    """Without its two time stamps in each record."""
    data = bytearray(path.read_bytes())
    at = 24
    while at < len(data):
        data[at:at + 8] = bytes(8)
        data[at + 32:at + 44] = bytes(12)
        at += 16 + struct.unpack_from("=I", data, at + 8)[0]
    return digest(data)


class StubbornHost(Camera):
    """Keeps all that it receives, and takes a request that fails for one that reads 01."""

    def __init__(self, port, unlinks):
        self.received, self.unlinks = bytearray(), unlinks
        super().__init__(port)

    def receive(self, size):
        data = super().receive(size)
        self.received += data
        return data

    def control(self, *request, **fields):
        seqnum = self.submit_control(*request, **fields)
        if self.unlinks and self.unlink(seqnum) != 0:
            return b"\1"
        return self.reply(seqnum).data or b"\1"

    def work(self):
        self.descriptor(1)
        self.descriptor(2)
        try:
            self.start_up()
        except SccbError:
            self.sensor = "ov7610"
        with contextlib.suppress(SccbError):
            self.start_stream(320, 240)
        self.packets(200)
        with contextlib.suppress(SccbError):
            self.sensor_write(0x06, 0xA0)
        self.packets(200)
        self.stop_stream()


@contextlib.contextmanager
def folder_with(scenario):
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        (folder / "case.yaml").write_text(json.dumps(scenario, indent=1))
        yield folder


def canonical_digest(folder):
    return digest(ovcam("check", "--print", "case.yaml", cwd=folder).stdout.encode())


def usb_case(scenario):
    faults = [entry.get("fault") for entry in scenario["timeline"]]
    with folder_with(scenario) as folder:
        with serve("case.yaml", "--trace", "trace", "--pcap", "pcap", cwd=folder) as server, \
                StubbornHost(server.port, unlinks="control-timeout" in faults) as host, \
                contextlib.suppress(Disconnected):
            host.work()
        return {"stream": digest(host.received), "trace": trace_digest(folder / "trace"),
                "pcap": pcap_digest(folder / "pcap"), "canonical": canonical_digest(folder)}


def serial_commands():
    packages = [frame(ACK, 0, 0, number, 0) for number in range(3)] + [frame(ACK, 0, 0, 0xF0, 0xF0)]
    return b"".join([
        frame(SYNC), frame(ACK, SYNC), frame(SYNC), frame(ACK, SYNC),
        frame(INITIAL, 0, JPEG, 1, 3), frame(PACKAGE_SIZE, 8, 0, 2),
        frame(SNAPSHOT), frame(GET_PICTURE, 1), *packages, frame(GET_PICTURE, 5), *packages,
        frame(INITIAL, 0, 3, 1, 3), frame(GET_PICTURE, 2), frame(ACK, DATA)])


def serial_case(scenario):
    """The replies fit the socket's buffer, so none waits for this reader."""
    with folder_with(scenario) as folder:
        with serial_camera("case.yaml", "--listen", 0, "--trace", "trace", cwd=folder) as camera, \
                socket.create_connection(("127.0.0.1", int(camera.port.split(":")[2])), 60) as line:
            line.sendall(serial_commands())
            line.shutdown(socket.SHUT_WR)
            with line.makefile("rb") as replies:
                received = replies.read()
        return {"stream": digest(received), "trace": trace_digest(folder / "trace"),
                "canonical": canonical_digest(folder)}


def capture_case(arguments):
    with folder_with({}) as folder:
        ovcam("capture", *arguments, "--frames", 2, "-o", "clip.y4m", cwd=folder)
        return {"stream": digest((folder / "clip.y4m").read_bytes())}


GROUPS = {"usb": (cases.USB, usb_case), "serial": (cases.SERIAL, serial_case),
          "capture": (cases.CAPTURES, capture_case)}


def key_paths(value, path=""):
    """Every key of a JSON value, as a.b.c. A list adds nothing to the path."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    return {found for key, item in value.items()
            for found in {path + key} | key_paths(item, f"{path}{key}.")}


def command_line_names():
    listed = ovcam("--help").stdout.partition("Subcommands:")[2]
    for command in re.findall(r"^  ([a-z]+) ", listed, re.MULTILINE):
        usages = re.findall(r"^  (-\S+)", ovcam(command, "--help").stdout, re.MULTILINE)
        yield f"ovcam {command}", {option for usage in usages for option in usage.split(",")}


def catalogue_names():
    for topic in ("scenes", "faults", "cameras", "registers", "mistakes"):
        entries = json.loads(ovcam("list", topic, "--json").stdout)
        yield f"keys of list {topic}", key_paths(entries)
        names = set()
        for entry in entries:
            name = f"{entry['chip']} {entry['name']}" if topic == "registers" else entry["name"]
            names.add(name)
            for parameter in entry.get("parameters", []):
                names.add(f"{name} {parameter['name']}")
                names |= {f"{name} {parameter['name']}={choice}"
                          for choice in parameter.get("choices", [])}
        yield f"list {topic}", names


def api_names():
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with serve("--control", "127.0.0.1:0") as server:
        api = server.read_line().removeprefix("control on ") + "api/v1"

        def get(path):
            with opener.open(api + path, timeout=60) as reply:
                return json.load(reply)

        yield "routes", set(get("")["routes"])
        for path in ("", "/cameras/1-1", "/cameras/1-1/scenario"):
            yield f"keys of /api/v1{path}", key_paths(get(path))


def names():
    """The names that a program may use, by the place where it uses them."""
    return dict([*command_line_names(), *catalogue_names(), *api_names()])


def main():
    pins = {group: {name: run(case) for name, case in table.items()}
            for group, (table, run) in GROUPS.items()}
    pins["names"] = {place: sorted(found) for place, found in names().items()}
    sections = (f' "{group}": {{\n' + ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}"
                                                 for name, value in rows.items()) + "\n }"
                for group, rows in pins.items())
    sys.stdout.write("{\n" + ",\n".join(sections) + "\n}\n")


if __name__ == "__main__":
    main()
