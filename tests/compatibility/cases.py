"""The scenarios whose bytes are pinned. A case is never edited, only added."""

STAMPED = {"source": "bouncing-ball", "stamp": True}
FRAME = {"frame": 1}

# Each fault with no parameter, and then once for each further dictionary.
STREAM_FAULTS = {
    "drop-packets": [{"only": "data", "probability": 0.1}],
    "packet-error": [{"status": "EPIPE", "only": "sof", "count": 2}],
    "corrupt-packets": [{"probability": 0.2}, {"bytes": 3, "offset": 8, "only": "eof"}],
    "short-packets": [{"length": 5, "only": "frame", "for": "20ms"}],
    "duplicate-packets": [{"probability": 0.1}],
    "reorder-packets": [{"probability": 0.1}],
    "transfer-error": [{"status": "EILSEQ", "count": 2}],
    "stream-stall": [{"for": "90ms"}],
    "drop-frames": [{"count": 1}],
    "drop-sof": [{"count": 1}],
    "drop-eof": [{"count": 1}],
    "false-sof": [{"packet": 3}],
    "wrong-size": [{"width": 640}],
    "oversized-frame": [{"extra": 5000, "count": 1}],
    "dram-stuck-bit": [{"bit": 15, "value": 0, "count": 1}],
    "dram-overflow": [{"probability": 0.5}],
    "stuck-register": [{"register": "sensor.0x11", "value": 3, "mask": 2}],
    "brown-out": [],
    "dead-pixels": [{"pixels": 5000, "value": 255}],
    "sensor-frozen": [],
    "vsync-lost": [{"count": 2}],
    "sensor-missing": [],
    "unplug": [{"count": 1}],
}
START_UP_FAULTS = {
    "control-stall": [{"request": "set-interface"}, {"register": 0x55}, {"probability": 0.05}],
    "control-timeout": [{"request": "write", "probability": 0.02}],
    "control-short-read": [{"request": "get-descriptor", "length": 4}],
    "control-wrong-value": [{"request": "write", "register": 0x12, "mask": 1}],
    "sccb-nack": [{"probability": 0.05}],
    "sccb-busy": [{"count": 1}],
    "sccb-timeout": [{"count": 2}],
    "sccb-stale-data": [],
    "sensor-wrong-id": [{"id": 0x7FA3}],
    "patch-descriptor": [{"descriptor": "endpoint", "alternate": 7, "offset": 4, "value": [1, 2]},
                         {"descriptor": "interface", "alternate": 3, "remove": True},
                         {"descriptor": "configuration", "offset": 2, "value": 200}],
}
# Those that wait for wall time have parameters that make the wait certain.
SERIAL_FAULTS = {
    "slow-sync": {"count": 1}, "cannot-sync": {}, "rate-locked": {}, "header-error-lock": {},
    "initial-refused": {}, "command-swallowed": {"always": True, "count": 1}, "wrong-ack": {},
    "not-ready": {}, "no-packages": {}, "truncated-jpeg": {"package": 1},
    "asleep": {"idle": "0ms", "probability": 0.2}, "hung": {"idle": "0ms", "probability": 0.2},
    "checksum-mismatch": {"probability": 0.5}, "short-package": {"bytes": 7}, "missing-eoi": {},
    "corrupt-jpeg": {}, "bad-exposure": {"settles": "3600s"}, "dead-pixels": {},
    "sensor-frozen": {}, "sccb-nack": {"probability": 0.1}, "sensor-missing": {},
}


def played(*timeline, **keys):
    return {"seed": 5, "scene": STAMPED, "timeline": list(timeline), **keys}


def faults(table, at):
    return {f"{fault} {number}": played({"at": at, "fault": fault, **keys})
            for fault, variants in table.items() for number, keys in enumerate([{}, *variants])}


USB = {
    **faults(STREAM_FAULTS, FRAME),
    **faults(START_UP_FAULTS, "attach"),
    "control-delay": played({"at": {"requests": 9}, "fault": "control-delay", "delay": "2ms",
                             "count": 3}),
    **{f"{bridge} with {sensor}": played(camera={"bridge": bridge, "sensor": sensor})
       for bridge in ("ov511+", "ov511") for sensor in ("ov7610", "ov7620", "ov7620ae", "ov6620")},
    "every action": played(
        {"at": "0s", "fault": "corrupt-packets", "probability": 0.02, "for": "250ms"},
        {"at": {"write": 0x55}, "fault": "dead-pixels"},
        {"at": "50ms", "scene": {"source": "noise", "cell": 16}, "fade": "100ms"},
        {"at": "120ms", "light": {"level": 0.5, "temperature": 2700, "flicker": 50}},
        {"at": "150ms", "button": "press", "for": "50ms"},
        {"at": {"frame": 3}, "clear": "all"},
        camera={"optics": "realistic", "custom_id": 3}),
}
SERIAL = {
    **{fault: played({"at": "attach", "fault": fault, **keys}, camera={"bridge": "ov528"})
       for fault, keys in SERIAL_FAULTS.items()},
    "brown-out": played({"at": FRAME, "fault": "brown-out"}, camera={"bridge": "ov528"}),
    **{dialect: played(camera={"bridge": "ov528", "dialect": dialect})
       for dialect in ("c328", "grove", "ucam", "ucam2", "ucam3")},
}
# The arguments of `ovcam capture`, with its own camera and driver.
CAPTURES = {
    **{scene: ("--scene", scene, "--size", "320x240")
       for scene in ("test-card", "color-bars", "zone-plate", "dead-leaves")},
    "uncompressed": ("--size", "320x240", "--uncompressed"),
    "vga": (),
    "serial": ("--dialect", "c328"),
}
