"""Runs in the guest. Usage: libusb_program.py reset | stream

`stream` takes the camera from its driver, and exits with isochronous transfers in flight.
"""

import os
import sys

import usb1

LARGEST_ALTERNATE, PACKET_SIZE = 7, 961

context = usb1.USBContext().open()
camera = context.openByVendorIDAndProductID(0x05a9, 0xa511)
if sys.argv[1] == "reset":
    camera.resetDevice()
    sys.exit()

if camera.kernelDriverActive(0):
    camera.detachKernelDriver(0)
camera.claimInterface(0)
camera.setInterfaceAltSetting(0, LARGEST_ALTERNATE)
completed = []


def resubmit(transfer):
    completed.append(transfer.getStatus())
    transfer.submit()


transfers = [camera.getTransfer(iso_packets=64) for _ in range(4)]
for transfer in transfers:
    transfer.setIsochronous(0x81, 64 * PACKET_SIZE, resubmit)
    transfer.submit()
while len(completed) < 8:
    context.handleEvents()
os._exit(0 if set(completed) == {usb1.TRANSFER_COMPLETED} else 1)
