// SPDX-License-Identifier: MIT OR GPL-2.0-only
// The smallest useful OV511+ driver: it reads the sensor's manufacturer ID over SCCB and logs it.
#include <linux/module.h>
#include <linux/usb.h>

enum { REQUEST_WRITE = 2, REQUEST_READ = 3, TIMEOUT_MS = 500 };

// The bridge's registers.
enum {
  SCCB_CONTROL = 0x40,
  SCCB_WRITE_ID = 0x41,
  SCCB_READ_ADDRESS = 0x43,
  SCCB_READ_ID = 0x44,
  SCCB_DATA = 0x45,
  SYSTEM_RESET = 0x50,
  SYSTEM_ENABLE = 0x53,
};

// SCCB_CONTROL as it is written, and as it is read.
enum { LAUNCH_ADDRESS = 0x03, LAUNCH_READ = 0x05 };
enum { STATUS_IDLE = 0x01, STATUS_NO_ACKNOWLEDGE = 0x02 };

// The sensor's bus ID and registers.
enum { SENSOR_ID = 0x42, MANUFACTURER_HIGH = 0x1c, MANUFACTURER_LOW = 0x1d };
enum { OMNIVISION = 0x7fa2 };

static int write_register(struct usb_device* camera, u8 address, u8 value) {
  return usb_control_msg_send(camera, 0, REQUEST_WRITE, USB_DIR_OUT | USB_TYPE_VENDOR, 0, address,
                              &value, 1, TIMEOUT_MS, GFP_KERNEL);
}

// Returns the value, or a negative error.
static int read_register(struct usb_device* camera, u8 address) {
  u8 value;
  int error = usb_control_msg_recv(camera, 0, REQUEST_READ, USB_DIR_IN | USB_TYPE_VENDOR, 0,
                                   address, &value, 1, TIMEOUT_MS, GFP_KERNEL);
  return error ?: value;
}

static int run_cycle(struct usb_device* camera, u8 launch) {
  int status = write_register(camera, SCCB_CONTROL, launch);
  for (int polls = 0; status >= 0 && polls < 100; ++polls) {
    status = read_register(camera, SCCB_CONTROL);
    if (status >= 0 && status & STATUS_IDLE) {
      return status & STATUS_NO_ACKNOWLEDGE ? -ENXIO : 0;
    }
  }
  return status < 0 ? status : -ETIMEDOUT;
}

static int read_sensor(struct usb_device* camera, u8 address) {
  return write_register(camera, SCCB_READ_ADDRESS, address)
             ?: run_cycle(camera, LAUNCH_ADDRESS)
             ?: run_cycle(camera, LAUNCH_READ)
             ?: read_register(camera, SCCB_DATA);
}

static int ov511_id_probe(struct usb_interface* interface, const struct usb_device_id* id) {
  static const u8 start_up[][2] = {
      {SYSTEM_RESET, 0x7f},       {SYSTEM_ENABLE, 0x01},         {SYSTEM_RESET, 0x00},
      {SCCB_WRITE_ID, SENSOR_ID}, {SCCB_READ_ID, SENSOR_ID + 1},
  };
  struct usb_device* camera = interface_to_usbdev(interface);
  int high;
  int low;

  for (size_t step = 0; step < ARRAY_SIZE(start_up); ++step) {
    int error = write_register(camera, start_up[step][0], start_up[step][1]);
    if (error) {
      return error;
    }
  }
  high = read_sensor(camera, MANUFACTURER_HIGH);
  low = high < 0 ? high : read_sensor(camera, MANUFACTURER_LOW);
  if (low < 0) {
    return dev_err_probe(&interface->dev, low, "the sensor does not answer\n");
  }
  dev_info(&interface->dev, "sensor manufacturer %02x%02x\n", high, low);
  // A flaw on purpose: a device must never be able to cause a WARN. See sensor-wrong-id.yaml.
  WARN((high << 8 | low) != OMNIVISION, "the sensor is not OmniVision's\n");
  return 0;
}

static void ov511_id_disconnect(struct usb_interface* interface) {}

static const struct usb_device_id ov511_id_table[] = {
    {USB_DEVICE(0x05a9, 0xa511)},
    {USB_DEVICE(0x05a9, 0x0511)},
    {},
};
MODULE_DEVICE_TABLE(usb, ov511_id_table);

static struct usb_driver ov511_id_driver = {
    .name = KBUILD_MODNAME,
    .id_table = ov511_id_table,
    .probe = ov511_id_probe,
    .disconnect = ov511_id_disconnect,
};
module_usb_driver(ov511_id_driver);

MODULE_DESCRIPTION("Reads the sensor's ID through an OV511 or OV511+");
MODULE_LICENSE("Dual MIT/GPL");  // the USB core exports its functions only to such modules
