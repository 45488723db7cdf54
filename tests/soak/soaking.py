"""What the long runs share. They are short unless $OVCAM_SOAK is set, as scripts/soak sets it."""

import os

from program import descriptors, memory_kib

LONG = bool(os.environ.get("OVCAM_SOAK"))
FLAT_KIB = 1024


def start_tiny_stream(camera):
    """64x48 at 15 frames a second, in packets of 129 bytes: the least that still holds a stamp."""
    camera.start_up()
    camera.start_stream(64, 48, packet_size=129, sensor="18=5A 1A=34")


def usage(server):
    return memory_kib(server), descriptors(server)


def assert_flat(samples, what):
    """`samples` are of usage(), from after the warm-up on."""
    memory, open_files = zip(*samples)
    print(f"\n{what}: memory from {memory[0]} to {memory[-1]} KiB, at most {max(memory)}; "
          f"descriptors from {open_files[0]} to {open_files[-1]}")
    assert max(memory) - memory[0] < FLAT_KIB
    assert open_files[-1] <= open_files[0]
