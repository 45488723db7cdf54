# shellcheck shell=dash disable=SC2154 # /settings sets the variables
# The part of the guest's init that plugs the cameras in, with the host's own usbip program.

attach() { chroot /host "$usbip" attach --remote "$server" --busid "$1" >/dev/null 2>&1; }

# Counts the devices that the USB core has configured or given up on.
count_enumerated() {
  {
    ls -d /sys/bus/usb/devices/*-[1-9]*:*.0 2>/dev/null
    dmesg | grep -E "unable to enumerate|can't set config|no configuration chosen|USB disconnect"
  } | wc -l
}

# Usage: patiently COMMAND...   Repeats it until it succeeds, for up to 20 seconds.
patiently() {
  give_up=$(($(date +%s) + 20))
  until "$@"; do
    [ "$(date +%s)" -lt "$give_up" ] || return 1
    usleep 50000
  done
}

enumerated_more_than() { [ "$(count_enumerated)" -gt "$1" ]; }

# One after another, so that camera 1-N becomes /dev/video(N-1).
attach_cameras() {
  absent=
  for busid in $busids; do
    before=$(count_enumerated)
    if ! patiently attach "$busid"; then
      say "note camera $busid could not be attached"
      absent="$absent $busid"
    elif ! patiently enumerated_more_than "$before"; then
      say "note the kernel did not enumerate camera $busid"
    fi
  done
}

# usbip keeps a record for each port in use. `usbip detach` removes it, and an unplug does not:
# so a free port with a record has lost its camera, which is attached again when it returns.
watch_cameras() {
  while usleep 250000; do
    for record in /host/run/vhci_hcd/port*; do
      read -r _ _ busid 2>/dev/null <"$record" || continue
      if grep -qE "^hs +0*${record##*port} 004 " /sys/devices/platform/vhci_hcd.0/status* &&
        rm "$record" 2>/dev/null; then
        absent="$absent $busid"
      fi
    done
    still_absent=
    for busid in $absent; do
      attach "$busid" || still_absent="$still_absent $busid"
    done
    absent=$still_absent
  done
}
