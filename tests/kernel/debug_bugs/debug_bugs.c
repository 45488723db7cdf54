// SPDX-License-Identifier: MIT OR GPL-2.0-only
// A driver for the OV511+ that misbehaves on request, in ways that only a debug kernel can see.
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/usb.h>

static DEFINE_MUTEX(first);
static DEFINE_MUTEX(second);
static DEFINE_SPINLOCK(spinlock);

static noinline int misbehave(const char* bug, const struct kernel_param* parameter) {
  u8* memory = kzalloc(100, GFP_KERNEL);
  u8* alias = memory;
  int amount = 40;

  OPTIMIZER_HIDE_VAR(alias);
  OPTIMIZER_HIDE_VAR(amount);
  if (sysfs_streq(bug, "read-past-the-end")) {
    READ_ONCE(alias[100]);
  } else if (sysfs_streq(bug, "shift")) {
    WRITE_ONCE(alias[0], 1 << amount);
  } else if (sysfs_streq(bug, "lock-order")) {
    mutex_lock(&first);
    mutex_lock(&second);
    mutex_unlock(&first);
    mutex_lock(&first);
    mutex_unlock(&first);
    mutex_unlock(&second);
  } else if (sysfs_streq(bug, "sleep-in-lock")) {
    spin_lock(&spinlock);
    might_sleep();
    spin_unlock(&spinlock);
  } else if (sysfs_streq(bug, "cache-leak")) {
    // Only kmemleak looks beyond the caches of kmalloc(). Stale pointers can hide one or two.
    for (int count = 0; count < 8; ++count) {
      memset(__getname(), count, PATH_MAX);
    }
  }
  kfree(sysfs_streq(bug, "leak") ? NULL : memory);
  if (sysfs_streq(bug, "read-after-free")) {
    READ_ONCE(alias[10]);
  }
  return 0;
}

static const struct kernel_param_ops bug_operations = {.set = misbehave};
module_param_cb(bug, &bug_operations, NULL, 0200);

static int probe(struct usb_interface* interface, const struct usb_device_id* id) {
  return 0;
}

static void disconnect(struct usb_interface* interface) {}

static const struct usb_device_id ids[] = {{USB_DEVICE(0x05a9, 0xa511)}, {}};
static struct usb_driver debug_bugs = {
    .name = "debug_bugs", .probe = probe, .disconnect = disconnect, .id_table = ids};
module_usb_driver(debug_bugs);
MODULE_LICENSE("Dual MIT/GPL");
