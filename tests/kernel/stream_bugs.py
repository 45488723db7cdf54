"""Bugs to plant in gspca_ov519 that spoil its stream, its pictures or its controls."""

import collections
import dataclasses

import gspca

SIZES = ("320x240", "640x480")


@dataclasses.dataclass(frozen=True)
class Bug:
    """`code` goes before the first match of `place` in `function`. The verdict must have each of
    `titles` among its failures."""

    function: str
    place: str
    code: str
    titles: tuple[str, ...]


def at_start(code, *titles):
    """After the driver has set the registers for a stream."""
    return Bug("sd_start", r"sd->snapshot_needs_reset = 1;", code, titles)


def in_packet(code, *titles):
    return Bug("ov511_pkt_scan", r"gspca_frame_add\(gspca_dev, INTER_PACKET", code, titles)


def at_frame_end(code, *titles):
    return Bug("ov511_pkt_scan", r"gspca_frame_add\(gspca_dev, LAST_PACKET", code, titles)


def in_control(function, code, *titles):
    return Bug(function, r"switch \(sd->sensor|if \(sd->sensor|i2c_w_mask", code,
               tuple(f"[wrong-control] {title}" for title in titles))


def picture(what, sizes=SIZES):
    return [f"[wrong-picture] {what} at {size}" for size in sizes]


def stream(what):
    return f"[bad-stream] {what} in the first stream"


def nth(count):
    return f"static int calls; if (++calls % {count} == 0)"


DAMAGED = stream("frames are damaged")
LEVELS = picture("the levels are wrong")
COLOURS = picture("the colours are wrong")
SHIFTED = picture("the picture is shifted")
MAINS = "power line frequency"
OFFSETS = "i2c_w_mask(sd, 0x27, 0x04, 0x04);"

BUGS = {
    "packet-size": at_start("reg_w(sd, R51x_FIFO_PSIZE, 8);", "[mistake] packet-size-mismatch"),
    "eight-bit-bus": at_start("i2c_w_mask(sd, 0x13, 0x20, 0x20);", "[mistake] uv-bus-floating"),
    "mirror": at_start("i2c_w_mask(sd, 0x12, 0x40, 0x40);", *picture("the picture is mirrored")),
    "test-pattern": at_start("i2c_w_mask(sd, 0x12, 0x02, 0x02);",
                             *picture("the picture is not the scene")),
    "window-right": at_start("i2c_w(sd, 0x17, 0x39);", *SHIFTED),
    "window-down": at_start("i2c_w(sd, 0x19, 0x06);", *SHIFTED),
    "pixel-shift": at_start("i2c_w(sd, 0x1b, 0x36);",
                            *picture("the picture is shifted", SIZES[1:])),
    "full-size-sensor": at_start(
        "i2c_w_mask(sd, 0x14, 0, 0x20);",
        *picture("the picture is cropped to a quarter of the scene", SIZES[:1])),
    "narrow-frame": at_start("reg_w(sd, R511_CAM_PXCNT, 30);", stream("no frame comes")),
    "interlaced": at_start("i2c_w_mask(sd, 0x28, 0, 0x20);",
                           "[bad-stream] no frame comes after a restart"),
    "gamma": at_start("i2c_w_mask(sd, 0x14, 0x04, 0x04);", *LEVELS),
    "narrow-range": at_start("i2c_w_mask(sd, 0x27, 0, 0x02);",
                             "[wrong-control] contrast does not rise over its whole range"),
    "converter-gain": at_start("i2c_w(sd, 0x34, 0x88);", *LEVELS),
    "luma-offset": at_start(OFFSETS + "i2c_w(sd, 0x21, 0x86);", *LEVELS),
    "swapped-bits": at_start("i2c_w_mask(sd, 0x26, 0x04, 0x04);",
                             *picture("the picture is not the scene")),
    "ringing": at_start("i2c_w_mask(sd, 0x26, 0x30, 0x30);",
                        *picture("the picture is oversharpened")),
    "soft": at_start("i2c_w_mask(sd, 0x20, 0, 0x10);", *picture("the picture is blurred")),
    "quantiser": at_start("reg_w(sd, R51x_COMP_LUT_BEGIN + 1, 0);",
                          *picture("the picture is not the scene")),
    "left-streaming": Bug("sd_stop0", r"if \(sd->bridge",
                          "usb_set_interface(gspca_dev->dev, 0, 7); ov51x_restart(sd);",
                          ("[mistake] the driver left the stream running",)),

    "swapped-chroma": at_start("i2c_w(sd, 0x15, 0x00);", *picture("U and V are swapped")),
    "weak-chroma": at_start("i2c_w(sd, OV7610_REG_SAT, 0x74);", *COLOURS),
    "no-chroma": at_start("i2c_w_mask(sd, 0x28, 0x40, 0x40);",
                          *picture("the picture has no colour")),
    "red-bias": at_start("i2c_w(sd, 0x0d, 0x30);", *COLOURS),
    "blue-offset": at_start(OFFSETS + "i2c_w(sd, 0x22, 0x86);", *COLOURS),
    "late-chroma": at_start("i2c_w_mask(sd, 0x2a, 0x10, 0x10);", *COLOURS),

    "dead-brightness": in_control("setbrightness", "return;", "brightness has no effect"),
    "dead-contrast": in_control("setcontrast", "return;", "contrast has no effect"),
    "dead-saturation": in_control("setcolors", "return;", "saturation has no effect"),
    "dead-frequency": in_control("setfreq_i", "return;", f"{MAINS} does not stop flicker at 50 Hz"),
    "dead-auto-brightness": in_control("setautobright", "return;", "brightness has no effect"),
    "always-manual": in_control("setautobright", "val = 0;",
                                "brightness does not go back to automatic"),
    "inverted-brightness": in_control("setbrightness", "val = 255 - val;",
                                      "brightness works the wrong way round"),
    "inverted-contrast": in_control("setcontrast", "val = 255 - val;",
                                    "contrast works the wrong way round"),
    "inverted-saturation": in_control("setcolors", "val = 255 - val;",
                                      "saturation works the wrong way round"),
    "swapped-frequencies": in_control("setfreq_i", "val = val ? 3 - val : 0;",
                                      f"{MAINS} does not stop flicker at 50 Hz"),
    "halved-saturation": in_control("setcolors", "val /= 2;",
                                    "saturation does not come back at its default"),
    "clipped-brightness": in_control("setbrightness", "val &= 0x7f;",
                                     "brightness does not rise over its whole range"),
    "saturation-sets-contrast": in_control(
        "setcolors", "i2c_w(sd, OV7610_REG_CNT, val); return;", "saturation has no effect"),
    "brightness-sets-contrast": in_control(
        "setbrightness", "i2c_w(sd, OV7610_REG_CNT, val); return;",
        "brightness does not rise over its whole range"),

    "keeps-packet-number": in_packet("len++;", DAMAGED),
    "drops-last-byte": in_packet("len--;", DAMAGED),
    "drops-first-byte": in_packet("in++; len--;", DAMAGED),
    "drops-a-packet": in_packet(f"{nth(97)} return;", DAMAGED),
    "doubles-a-packet": in_packet(f"{nth(97)} gspca_frame_add(gspca_dev, INTER_PACKET, in, len);",
                                  DAMAGED),
    "strips-header": in_packet("if (!gspca_dev->image_len) { in += 9; len -= 9; }", DAMAGED),
    "zeroes-a-byte": in_packet("if (len > 500) in[500] = 0;", DAMAGED),
    "short-footer": at_frame_end("gspca_frame_add(gspca_dev, LAST_PACKET, in, 9); return;",
                                 DAMAGED),
    "no-footer": at_frame_end("gspca_frame_add(gspca_dev, LAST_PACKET, in, 0); return;", DAMAGED),
    "drops-frames": at_frame_end(f"{nth(9)} gspca_dev->last_packet_type = DISCARD_PACKET;",
                                 stream("frames are missing")),
    "never-ends-a-frame": at_frame_end("return;", stream("no frame comes")),
    "fails-its-probe": Bug("ov511_configure", r"switch \(sd->bridge", "gspca_dev->usb_err = -EIO;",
                           ("[no-device] there is no video device in the first stream",)),
}


def camera_with(name):
    """The camera's custom ID chooses the bug, so that one guest can try them all."""
    return {"custom_id": list(BUGS).index(name) + 100}


def build():
    choice = gspca.Edit("ov519.c", "ov511_configure", r"write_regvals\(sd, init_511",
                        r'sprintf(planted_bug, "%d", reg_r(sd, R51x_SYS_CUST_ID)); \g<0>')
    planted = collections.defaultdict(str)
    for name, bug in BUGS.items():
        number = camera_with(name)["custom_id"]
        planted[bug.function, bug.place] += f'if (BUG_IS("{number}")) {{ {bug.code} }} '
    return gspca.build(choice, *(gspca.Edit("ov519.c", *where, code + r"\g<0>")
                                 for where, code in planted.items()))
