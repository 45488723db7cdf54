"""--pcap, judged by tshark."""

import json
import subprocess

from playing import start_small_stream, status_of
from program import serve
from usbip_client import STALL, Camera

FIELDS = ["usb.urb_type", "usb.transfer_type", "usb.urb_status", "usb.idVendor", "usb.request_in",
          "usb.data_fragment", "usb.control.Response", "usb.iso.data", "usb.iso.iso_off",
          "_ws.malformed", "_ws.expert.message"]


def dissect(path):
    output = subprocess.run(["tshark", "-n", "-r", path, "-T", "json",
                             *(f"-e{field}" for field in FIELDS)],
                            capture_output=True, check=True).stdout
    return [record["_source"]["layers"] for record in json.loads(output)]


def payloads(records, field):
    return [bytes.fromhex(text.replace(":", "")) for r in records for text in r.get(field, [])]


def test_tshark_reads_what_the_host_got(tmp_path):
    path = tmp_path / "usb.pcap"
    with serve("--pcap", path, clock="paced") as server, Camera(server.port) as camera:
        camera.descriptor(1)
        camera.descriptor(2)
        assert status_of(camera.descriptor, 3) == STALL
        camera.write(0x5E, 0xA7)
        assert camera.read(0x5E) == 0xA7
        start_small_stream(camera)
        # Room beyond the packets' size leaves gaps in the host's buffer.
        packets = camera.iso(300, 1000).packets
        for seqnum in reversed([camera.submit_iso(1000, 0) for _ in range(8)][4:]):
            camera.unlink(seqnum)
        transfers = camera.seqnum - 4

    records = dissect(path)
    assert not [r for r in records if "_ws.malformed" in r or "_ws.expert.message" in r]
    assert sum(r["usb.urb_type"] == ["'S'"] for r in records) == transfers
    assert {"0", "-115", "-32", "-104"} == {r["usb.urb_status"][0] for r in records}
    assert ["0x05a9"] in [r.get("usb.idVendor") for r in records]
    assert payloads(records, "usb.data_fragment")[0] == b"\xa7"
    assert payloads(records, "usb.control.Response")[0] == b"\xa7"
    stream = next(r for r in records if "usb.iso.data" in r)
    assert "usb.request_in" in stream
    assert stream["usb.iso.iso_off"] == [str(packet.offset) for packet in packets]
    assert payloads([stream], "usb.iso.data") == [p.data for p in packets if p.data]
    assert sum(any(packet.data) for packet in packets) > 20
