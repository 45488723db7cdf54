# shellcheck shell=dash disable=SC1091,SC2154 # the host's /settings and /job set the variables
# Takes the host's jobs from a virtio port. For each it builds the host's tree at /host, has the
# cameras attached, loads the driver, runs the command and cleans up.

. /common.sh
. /files.sh
. /command.sh

# Has the agent do a step of the job, and fails if that does.
agent() { echo "$*" >&8 && read -r answer <&9 && [ "$answer" = y ]; }

# shellcheck disable=SC2120 # /job sets the arguments
run_job() {
  . /job
  mount_host
  say attaching
  agent attach "$busids"
  load /library-modules
  agent before-loading
  # A module probes the devices that are there before insmod returns.
  load /driver-modules
  agent after-loading
  [ -e /dev/video0 ] || say 'note the driver made no /dev/video0'

  say running
  run_command "$@" 7<&- 8>&- 9<&-
  say "exit $?"
}

# A driver must survive this too. It fails if the guest cannot take another job.
clean_up() {
  kill -KILL -1
  agent finish && unmount_host && dmesg -c >/dev/null
}

need CONFIG_VIRTIO_CONSOLE retry find_port jobs
exec 7<"$port"

# The host sends a job's size and text, and then a line once it has all of the command's output.
while read -r size <&7; do
  head -c "$size" <&7 >/job
  run_job
  read -r _ <&7
  if clean_up; then say 'finished reusable'; else say finished; fi
done
wait_for_host
