"""Bugs of memory and of time to plant in the gspca driver, and the failure that each must give."""

import dataclasses

import gspca

# The compiler must not see through a planted bug.
HIDE = "OPTIMIZER_HIDE_VAR(p);"
DECLARATIONS = r";\n\n"


@dataclasses.dataclass(frozen=True)
class Bug:
    signature: str
    # Each takes the bug's name.
    edits: list
    # The file and some text of the line that the report must give. By default that is the planted
    # one, and with None any line will do.
    line: tuple | None = ()


def plant(function, code, file="ov519.c", after=DECLARATIONS):
    """Puts C code, which may use `u8 *p`, on a line of its own."""
    return lambda name: gspca.Edit(
        file, function, after,
        rf'\g<0>\nif (BUG_IS("{name}")) {{ u8 *p __maybe_unused; {code} }}\n')


def skip(function, call):
    return lambda name: gspca.Edit("gspca.c", function, call, rf'if (!BUG_IS("{name}")) \g<0>')


def after_free(function):
    return f"[corruption] write after free of memory from {function}"


def overrun(function):
    return f"[corruption] overrun of memory from {function}"


def leak(function):
    return f"[leak] leak of memory from {function}"


def allocates(call, then="", function="sd_start"):
    return [plant(function, f"p = {call}; {HIDE} {then}")]


DEVICE = ("gspca.c", "gspca_dev = kzalloc")
CONTROL_BUFFER = ("gspca.c", "usb_buf = kzalloc")
URB = ("gspca.c", "urb = usb_alloc_urb(npkt")
URB_BUFFER = ("gspca.c", "transfer_buffer = usb_alloc_coherent")

BUGS = {
    "write-after-free": Bug(after_free("sd_start"), allocates(
        "kmalloc(700, GFP_KERNEL)", f"kfree(p); {HIDE} p[100] = 1;")),
    "device-after-free": Bug(after_free("gspca_dev_probe2"), [plant(
        "gspca_release", "WRITE_ONCE(gspca_dev->present, 0);", "gspca.c",
        after=r"kfree\(gspca_dev\);")], DEVICE),
    "urb-after-free": Bug(after_free("create_urbs"), [plant(
        "destroy_urbs", "urb->context = NULL;", "gspca.c", after=r"usb_free_urb\(urb\);")], URB),
    "urb-buffer-after-free": Bug(after_free("create_urbs"), [plant(
        "destroy_urbs", "((u8 *)urb->transfer_buffer)[5000] = 1;", "gspca.c",
        after=r"urb->transfer_dma\);")], URB_BUFFER),
    "last-write-after-free": Bug(after_free("gspca_disconnect"), [plant(
        "gspca_disconnect", f"p = kmalloc(12000, GFP_KERNEL); kfree(p); {HIDE} p[11000] = 1;",
        "gspca.c", after=r"v4l2_device_put\(.*;")]),
    "large-write-after-free": Bug(after_free("sd_stopN"), allocates(
        "kmalloc(600000, GFP_KERNEL)", f"kfree(p); {HIDE} p[500000] = 1;", "sd_stopN")),
    # Meanwhile vhci-hcd has and frees the object, and so SLUB forgets the driver.
    "late-write-after-free": Bug(after_free("sd_stopN"), allocates(
        "kmalloc(500, GFP_KERNEL)", f"kfree(p); {HIDE} msleep(200); p[8] = 1;", "sd_stopN")),
    "vmalloc-after-free": Bug("[corruption] access outside a vmalloc area in sd_start", allocates(
        "vmalloc(50000)", f"vfree(p); {HIDE} p[20000] = 1;")),
    "double-free": Bug("[corruption] double free of memory from sd_start", allocates(
        "kmalloc(300, GFP_KERNEL)", f"kfree(p); {HIDE} kfree(p);")),

    "control-buffer-overrun": Bug(overrun("gspca_dev_probe2"), [plant(
        "sd_stopN", "gspca_dev->usb_buf[USB_BUF_SZ + 2] = 1;")], CONTROL_BUFFER),
    "one-byte-overrun": Bug(overrun("sd_start"), allocates(
        "kmalloc(100, GFP_KERNEL)", "p[100] = 0; kfree(p);")),
    "distant-overrun": Bug(overrun("sd_stop0"), allocates(
        "kzalloc(5000, GFP_KERNEL)", "p[7000] = 1; kfree(p);", "sd_stop0")),
    "device-overrun": Bug(overrun("gspca_dev_probe2"), [plant(
        "sd_start", "memset((u8 *)gspca_dev + sizeof *sd, 0xff, 4);")], DEVICE),
    "urb-overrun": Bug(overrun("create_urbs"), [plant(
        "create_urbs", "urb->iso_frame_desc[npkt].length = psize;", "gspca.c",
        after=r"urb->number_of_packets = npkt;")], URB),
    "urb-buffer-overrun": Bug(overrun("create_urbs"), [plant(
        "create_urbs", "memset(urb->transfer_buffer, 0, bsize + 1);", "gspca.c",
        after=r"urb->number_of_packets = npkt;")], URB_BUFFER),
    "large-overrun": Bug(overrun("sd_stopN"), allocates(
        "kmalloc(100000, GFP_KERNEL)", "p[100000] = 1; kfree(p);", "sd_stopN")),
    "next-page-overrun": Bug(overrun("sd_start"), allocates(
        "kmalloc(65536, GFP_KERNEL)", "p[65536] = 1; kfree(p);")),
    "underrun": Bug(overrun("sd_start"), allocates(
        "kmalloc(200, GFP_KERNEL)", "p[-1] = 1; kfree(p);")),
    "frame-overrun": Bug("[corruption] access outside a vmalloc area in gspca_frame_add", [plant(
        "gspca_frame_add", "gspca_dev->image[PAGE_ALIGN(gspca_dev->pixfmt.sizeimage)] = 1;",
        "gspca.c", after=r"gspca_dev->image_len \+= len;")]),

    "leak": Bug(leak("sd_start"), allocates("kmalloc(100, GFP_KERNEL)")),
    "large-leak": Bug(leak("sd_stopN"), allocates("kzalloc(50000, GFP_KERNEL)", "", "sd_stopN")),
    "vmalloc-leak": Bug(leak("sd_stop0"), allocates("vmalloc(50000)", "", "sd_stop0")),
    "string-leak": Bug(leak("sd_init"), allocates("kstrdup(\"x\", GFP_KERNEL)", "", "sd_init")),
    "packet-leak": Bug(leak("ov511_pkt_scan"), allocates(
        "kmalloc(8, GFP_ATOMIC)", "", "ov511_pkt_scan")),
    "urb-leak": Bug(leak("create_urbs"), [skip("destroy_urbs", r"usb_free_urb\(urb\);")], URB),
    "urb-buffer-leak": Bug(leak("create_urbs"), [skip("destroy_urbs", r"usb_free_coherent\(")],
                           URB_BUFFER),
    "device-leak": Bug(leak("gspca_dev_probe2"), [skip("gspca_release", r"kfree\(gspca_dev\);")],
                       DEVICE),
    "controls-leak": Bug(leak("sd_init_controls"), [skip(
        "gspca_release", r"v4l2_ctrl_handler_free\(")], None),
    "ioctl-leak": Bug(leak("vidioc_s_fmt_vid_cap"), [plant(
        "vidioc_s_fmt_vid_cap", f"p = kvzalloc(3000, GFP_KERNEL); {HIDE}", "gspca.c")]),
    "init-leak": Bug(leak("gspca_init"), [plant(
        "gspca_init", f"p = kmalloc(40, GFP_KERNEL); {HIDE}", "gspca.c", after="{")]),
    "module-leak": Bug("[leak] leaked a reference to the module gspca_ov519", [plant(
        "sd_start", "__module_get(THIS_MODULE);")], None),
    "error-path-leak": Bug(leak("gspca_dev_probe2"), [
        plant("sd_config", "return -EIO;"),
        skip("gspca_dev_probe2", r"kfree\(gspca_dev->usb_buf\);")], CONTROL_BUFFER),
    "reference-leak": Bug("[leak] leaked a reference to the USB device", [plant(
        "sd_start", "usb_get_dev(gspca_dev->dev);")], None),

    "freeze": Bug("[hang] frozen in sd_start", [plant(
        "sd_start", "local_irq_disable(); for (;;) cpu_relax();")]),
    "packet-freeze": Bug("[hang] frozen in ov511_pkt_scan", [plant(
        "ov511_pkt_scan", "for (;;) cpu_relax();")]),
    "deadlock": Bug("[hang] frozen in sd_stopN", [plant(
        "sd_stopN", "spin_lock_irq(&gspca_dev->qlock); spin_lock(&gspca_dev->qlock);")]),
    "endless-poll": Bug("[hang] timed out in the command in sd_start", [plant(
        "sd_start", "for (;;) msleep_interruptible(5);")]),
}


def driver():
    return gspca.build(*(edit(name) for name, bug in BUGS.items() for edit in bug.edits))


def check_place(name, report):
    """The report gives the line of that bug, if it has one."""
    if (line := BUGS[name].line) is not None:
        file, text = line or (BUGS[name].edits[0](name).file, f'"{name}"')
        assert f" at {driver().place_of(file, text)} " in report
