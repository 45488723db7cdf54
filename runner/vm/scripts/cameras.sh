# shellcheck shell=dash disable=SC2154 # /settings and /job set the variables
# The part of the guest's init that plugs the cameras in, with the host's own usbip program.
# Starting a program is slow under emulation, so what is polled tries the shell's own means first.

vhci=/sys/devices/platform/vhci_hcd.0

attach() { chroot /host "$usbip" attach --remote "$server" --busid "$1" >/dev/null 2>&1; }

# Sets $count to the number of files that a pattern has matched.
count() { if [ -e "$1" ]; then count=$#; else count=0; fi; }
count_configured() { count /sys/bus/usb/devices/*-[1-9]*:*.0; }

# usbip keeps a record for each port in use. `usbip detach` removes it, and an unplug does not:
# so a free port with a record has lost its camera. Adds those to $absent, or else fails.
find_unplugged() {
  absent_before=$absent
  for record in /host/run/vhci_hcd/port*; do
    read -r _ _ lost 2>/dev/null <"$record" || continue
    if grep -qE "^hs +0*${record##*port} 004 " "$vhci"/status* && rm "$record" 2>/dev/null; then
      absent="$absent $lost"
    fi
  done
  [ "$absent" != "$absent_before" ]
}

count_refused() { dmesg | grep -cE "unable to enumerate|can't set config|no configuration chosen"; }

# The USB core has configured the newest camera, given up on it, or lost it.
has_settled() {
  count_configured
  [ "$count" -le "$configured" ] || return 0
  polls=$((polls + 1))
  [ $((polls % 20)) = 0 ] || return 1
  refused_before=$refused
  refused=$(count_refused)
  [ "$refused" -gt "$refused_before" ] || find_unplugged
}

# One after another, so that camera 1-N becomes /dev/video(N-1).
attach_cameras() {
  absent=
  refused=0
  for busid in $busids; do
    count_configured
    configured=$count
    polls=0
    if ! patiently attach "$busid"; then
      say "note camera $busid could not be attached"
      say "camera $busid 0 the server did not hand it over"
      absent="$absent $busid"
    elif ! patiently has_settled; then
      say "note the kernel did not enumerate camera $busid"
    fi
  done
}

report_cameras() {
  for record in /host/run/vhci_hcd/port*; do
    read -r _ _ busid 2>/dev/null <"$record" || continue
    device=/sys/bus/usb/devices/1-$((${record##*port} + 1))
    if ! ls "$device"/*:*; then
      say "camera $busid 1 the kernel did not configure it"
    elif ! ls "$device"/*:*/driver; then
      say "camera $busid 2 no driver took it"
    elif ! ls "$device"/*:*/video4linux; then
      say "camera $busid 3 its driver made no video node"
    fi >/dev/null 2>&1
  done
}

# Attaches an unplugged camera again when it returns.
watch_cameras() {
  while usleep 250000; do
    count /host/run/vhci_hcd/port*
    records=$count
    count_configured
    [ "$count" = "$records" ] || find_unplugged
    still_absent=
    for busid in $absent; do
      attach "$busid" || still_absent="$still_absent $busid"
    done
    absent=$still_absent
  done
}

all_detached() {
  count /sys/bus/usb/devices/*-[1-9]*
  [ "$count" = 0 ]
}

detach_cameras() {
  # shellcheck disable=SC2013 # a word for each port
  for number in $(awk '$1 == "hs" && $3 != "004" { sub(/^0+/, "", $2); print $2 + 0 }' "$vhci"/status*); do
    echo "$number" >"$vhci/detach"
  done 2>/dev/null
  patiently all_detached
}
