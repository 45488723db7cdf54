#!/bin/busybox sh
# shellcheck shell=dash disable=SC1091,SC2154 # the host's /settings and /job set the variables
# The guest's first process. For each job it builds the host's tree at /host, attaches the cameras,
# loads the driver, runs the command and tidies up. The host sends jobs through a virtio port, and
# init answers through the kernel's log: see console.hpp.

/bin/busybox --install -s /bin
export PATH=/bin
mkdir -p /dev /proc /sys /lower /upper /host /out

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

# Usage: patiently COMMAND...   Repeats it until it succeeds, for up to 20 seconds.
patiently() {
  read -r start _ </proc/uptime
  until "$@"; do
    read -r now _ </proc/uptime
    [ $((${now%.*} - ${start%.*})) -lt 20 ] || return 1
    usleep 50000
  done
}

# Each line of the list is a module's name and its parameters.
load() {
  while read -r name parameters; do
    [ -e "/sys/module/$name/refcnt" ] && continue
    # shellcheck disable=SC2086 # a word for each parameter
    reason=$(insmod "/modules/$name.ko" $parameters 2>&1) && continue
    say "failed the module $name did not load: ${reason##*: }"
    rest
  done <"$1"
}

is_unused() { read -r users <"/sys/module/$1/refcnt" && [ "$users" = 0 ]; }

unload_drivers() {
  for name in $drivers; do
    [ -e "/sys/module/$name/refcnt" ] || continue
    patiently is_unused "$name" && rmmod "$name" || return
  done
}

# Before the host gives up on a job, it asks where the kernel's tasks are stuck.
answer_host() {
  read -r _ </dev/ttyS0
  echo w >/proc/sysrq-trigger
  say answered
}

# shellcheck disable=SC2120 # /job sets the arguments
run_job() {
  . /job
  mount_host
  say attaching
  attach_cameras
  watch_cameras &
  # A module probes the devices that are there before insmod returns.
  load /driver-modules
  # A built-in driver holds the lock that this file needs, until its probe ends.
  cat /sys/bus/usb/devices/*/bConfigurationValue >/dev/null 2>&1
  report_cameras
  [ -e /dev/video0 ] || say 'note the driver made no /dev/video0'

  say running
  run_command "$@"
  say "exit $?"
}

# A driver must survive this too. It fails if the guest is left unfit for another job.
tidy_up() {
  kill -KILL -1
  answer_host &
  detach_cameras && unload_drivers && unmount_host && dmesg -c >/dev/null
}

need CONFIG_DEVTMPFS mount -t devtmpfs devtmpfs /dev
need CONFIG_PROC_FS mount -t proc proc /proc
need CONFIG_SYSFS mount -t sysfs sysfs /sys
. /settings
. /files.sh
. /cameras.sh
. /command.sh

answer_host &
load /base-modules
mount_shares
hostname ovcam
ip link set lo up
need CONFIG_VIRTIO_NET ip link set eth0 up
ip address add "$guest_address" dev eth0
need CONFIG_USBIP_VHCI_HCD test -d "$vhci"
need CONFIG_VIRTIO_CONSOLE patiently find_port orders
exec 7<"$port"

# The host sends a job's size and text, and then a line once it has all of the command's output.
while read -r size <&7; do
  head -c "$size" <&7 >/job
  run_job 7<&-
  read -r _ <&7
  if tidy_up; then say 'tidied fit'; else say 'tidied unfit'; fi
done
rest
