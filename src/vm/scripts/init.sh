#!/bin/busybox sh
# shellcheck shell=dash disable=SC1091,SC2154 # /settings, which the host writes, sets the variables
# The guest's first process. It builds the host's tree at /host, attaches the cameras, loads the
# driver and runs the command. It talks to the host through the kernel's log: see console.hpp.

/bin/busybox --install -s /bin
export PATH=/bin
mkdir -p /dev /proc /sys /lower /upper /host

say() { echo "ovcam: $*" >/dev/kmsg || echo "ovcam: $*"; }

# The host ends the guest. If init exited, the kernel would panic.
rest() { while :; do sleep 3600; done; }

# Usage: need WHAT COMMAND...
need() {
  what=$1
  shift
  "$@" && return
  say "lacks $what"
  rest
}

# Each line of the list is a module's name and its parameters.
load() {
  while read -r name parameters; do
    # shellcheck disable=SC2086 # a word for each parameter
    reason=$(insmod "/modules/$name.ko" $parameters 2>&1) && continue
    say "failed the module $name did not load: ${reason##*: }"
    rest
  done <"$1"
}

share() { mount -t 9p -o "trans=virtio,version=9p2000.L,msize=512000,$3" "$1" "$2"; }

mount_host() {
  need 'CONFIG_9P_FS, CONFIG_NET_9P_VIRTIO or CONFIG_VIRTIO_PCI' share host /lower ro,cache=loose
  need CONFIG_TMPFS mount -t tmpfs -o size=75% tmpfs /upper
  mkdir /upper/data /upper/work
  need CONFIG_OVERLAY_FS mount -t overlay \
    -o lowerdir=/lower,upperdir=/upper/data,workdir=/upper/work overlay /host

  mkdir -p /dev/pts /dev/shm /host/out /host/run/vhci_hcd
  mount -t devpts devpts /dev/pts
  mount -t tmpfs tmpfs /dev/shm
  mount -t tmpfs tmpfs /host/run/vhci_hcd
  mount -t debugfs debugfs /sys/kernel/debug 2>/dev/null
  ln -s /proc/self/fd /dev/fd
  ln -s fd/0 /dev/stdin
  ln -s fd/1 /dev/stdout
  ln -s fd/2 /dev/stderr
  for folder in dev proc sys; do
    mount -o rbind "/$folder" "/host/$folder"
  done
  if [ "$has_out" ]; then
    need 'a way to share the --out folder' share out /host/out cache=mmap
  fi
  # So that the command's modprobe finds this kernel's modules.
  if [ "$module_folder" ]; then
    # shellcheck disable=SC2016 # the inner shell expands them
    chroot /host /bin/sh -c '[ -e "$2" ] || { mkdir -p /lib/modules && ln -s "$1" "$2"; }' \
      sh "$module_folder" "/lib/modules/$(uname -r)"
  fi
}

# Before the host gives up on a command, it asks where the kernel's tasks are stuck.
answer_host() {
  read -r _ </dev/ttyS0
  echo w >/proc/sysrq-trigger
  say answered
}

need CONFIG_DEVTMPFS mount -t devtmpfs devtmpfs /dev
need CONFIG_PROC_FS mount -t proc proc /proc
need CONFIG_SYSFS mount -t sysfs sysfs /sys
. /settings
. /cameras.sh
. /command.sh

answer_host &
load /base-modules
mount_host
hostname ovcam
ip link set lo up
need CONFIG_VIRTIO_NET ip link set eth0 up
ip address add "$guest_address" dev eth0
need CONFIG_USBIP_VHCI_HCD test -d /sys/devices/platform/vhci_hcd.0

say attaching
attach_cameras
watch_cameras &
# A module probes the devices that are there before insmod returns.
load /driver-modules
# A built-in driver holds the lock that this file needs, until its probe ends.
cat /sys/bus/usb/devices/*/bConfigurationValue >/dev/null 2>&1
[ -e /dev/video0 ] || say 'note the driver made no /dev/video0'

say running
run_command "$@"
say "exit $?"
rest
