# shellcheck shell=dash disable=SC2154 # /settings and /job set the variables
# Builds the command's file system.

share() { mount -t 9p -o "trans=virtio,version=9p2000.L,msize=512000,$3" "$1" "$2"; }

mount_shares() {
  need 'CONFIG_9P_FS, CONFIG_NET_9P_VIRTIO or CONFIG_VIRTIO_PCI' share host /lower ro,cache=loose
  if [ "$has_out" ]; then
    need 'a way to share the --out folder' share out /out cache=mmap
  fi
  mkdir -p /dev/pts /dev/shm
  mount -t devpts devpts /dev/pts
  mount -t debugfs debugfs /sys/kernel/debug 2>/dev/null
  ln -s /proc/self/fd /dev/fd
  ln -s fd/0 /dev/stdin
  ln -s fd/1 /dev/stdout
  ln -s fd/2 /dev/stderr
}

# The host's tree, under an overlay that lasts for one job.
mount_host() {
  need CONFIG_TMPFS mount -t tmpfs -o size=75% tmpfs /upper
  mkdir -p /upper/work /upper/data/out /upper/data/run/vhci_hcd
  chmod 1777 /upper/data/out
  need CONFIG_OVERLAY_FS mount -t overlay \
    -o lowerdir=/lower,upperdir=/upper/data,workdir=/upper/work overlay /host
  # usbip's records are the guest's alone, so the host's must not show through.
  mount -t tmpfs tmpfs /host/run/vhci_hcd
  for folder in dev proc sys; do
    mount -o rbind "/$folder" "/host/$folder"
  done
  mount -t tmpfs tmpfs /host/dev/shm
  if [ "$has_out" ]; then
    need 'a way to share the --out folder' mount -o bind "/out/$out_folder" /host/out
  fi
  # So that the command's modprobe finds this kernel's modules.
  if [ "$module_folder" ]; then
    # shellcheck disable=SC2016 # the inner shell expands them
    chroot /host /bin/sh -c '[ -e "$2" ] || { mkdir -p /lib/modules && ln -s "$1" "$2"; }' \
      sh "$module_folder" "/lib/modules/$release"
  fi
}

unmount_host() { sync && umount -l /host /upper; }
