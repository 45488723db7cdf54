# shellcheck shell=dash disable=SC1091 # the host writes /settings
# What init.sh and jobs.sh share.

. /settings

# Reports to the host, through the kernel's log: see console.hpp.
say() { echo "ovcam: $*" >/dev/kmsg || echo "ovcam: $*"; }

# The host ends the guest. If init exited, the kernel would panic.
wait_for_host() { while :; do sleep 3600; done; }

# Usage: need WHAT COMMAND...
need() {
  what=$1
  shift
  "$@" && return
  say "lacks $what"
  wait_for_host
}

# Usage: retry COMMAND...   Repeats it until it succeeds, for up to 20 seconds.
retry() {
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
    [ -e "/sys/module/$name/initstate" ] && continue
    # shellcheck disable=SC2086 # a word for each parameter
    reason=$(insmod "/modules/$name.ko" $parameters 2>&1) && continue
    say "unloadable the module $name did not load: ${reason##*: }"
    wait_for_host
  done <"$1"
}

# Sets $port to the device of the virtio port with this name, if it has appeared.
find_port() {
  for port in /sys/class/virtio-ports/*; do
    if read -r port_name 2>/dev/null <"$port/name" && [ "$port_name" = "$1" ]; then
      port=/dev/${port##*/}
      return 0
    fi
  done
  return 1
}
