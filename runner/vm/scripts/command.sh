# shellcheck shell=dash disable=SC2154 # /settings and /job set the variables
# The part of jobs.sh that runs the command and carries its input and output.

run_in_terminal() {
  need CONFIG_VIRTIO_CONSOLE retry test -e /dev/hvc0
  exec 3<>/dev/hvc0
  stty rows "$rows" cols "$columns" <&3
  setsid -c "$@" <&3 >&3 2>&3 3>&-
  status=$?
  # The end of the session has hung the terminal up, so it must be opened anew.
  printf %s "$end_mark" >/dev/hvc0
  exec 3>&-
  return $status
}

# A port can be opened only once, which would break /dev/stdout. So the command gets pipes.
run_with_pipes() {
  need CONFIG_VIRTIO_CONSOLE retry find_port stdout
  exec 5>"$port"
  need CONFIG_VIRTIO_CONSOLE retry find_port stderr
  exec 6>"$port"
  need CONFIG_VIRTIO_CONSOLE retry find_port stdin
  rm -f /stdin /stdout /stderr
  mkfifo /stdin /stdout /stderr
  dd bs=32k status=none <"$port" >/stdin &
  dd bs=32k status=none </stdout >&5 &
  dd bs=32k status=none </stderr >&6 &
  exec 3>/stdout 4>/stderr 5>&- 6>&-
  setsid "$@" </stdin >&3 2>&4 3>&- 4>&- &
  wait $!
  status=$?
  kill -KILL -$! 2>/dev/null
  printf %s "$end_mark" >&3
  printf %s "$end_mark" >&4
  exec 3>&- 4>&-
  return $status
}

run_command() {
  if [ "$rows" ]; then
    run_in_terminal "$@"
  else
    run_with_pipes "$@"
  fi
}
