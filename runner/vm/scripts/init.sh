#!/bin/busybox sh
# shellcheck shell=dash disable=SC1091,SC2154 # the host's /settings sets the variables
# The guest's first process. It reaches the host's files and the network, and then becomes the
# agent (agent/agent.hpp), which starts jobs.sh.

/bin/busybox --install -s /bin
export PATH=/bin
mkdir -p /dev /proc /sys /lower /upper /host /out
. /common.sh
. /files.sh

need CONFIG_DEVTMPFS mount -t devtmpfs devtmpfs /dev
need CONFIG_PROC_FS mount -t proc proc /proc
need CONFIG_SYSFS mount -t sysfs sysfs /sys
load /base-modules
mount_shares
hostname ovcam
ip link set lo up
need CONFIG_VIRTIO_NET ip link set eth0 up
ip address add "$guest_address" dev eth0
need CONFIG_USBIP_VHCI_HCD test -d /sys/devices/platform/vhci_hcd.0
need CONFIG_VIRTIO_CONSOLE retry find_port heartbeat

# The loader would otherwise see the host's /proc.
mount -t proc proc /lower/proc
export LD_LIBRARY_PATH="$library_path"
# shellcheck disable=SC2086 # a word for each module
exec chroot /lower "$program" "$agent_argument" "$port" $drivers 7</
