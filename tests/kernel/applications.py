"""Shell commands with which Debian's applications take a picture from /dev/video0.

Each leaves it in the file `picture` of the current folder, as a PNG or a JPEG. `$FLAGS` is empty
unless a camera needs more. `$PRELOAD` is a library for the application alone, or empty.
"""

from guest import HERE

START = 'env LD_PRELOAD="$PRELOAD"'
# Only the first two are for the page: nobody is there to allow the camera, and the user is root.
CHROMIUM = ("--use-fake-ui-for-media-stream --no-sandbox --headless --disable-gpu --no-first-run "
            "--disable-background-networking --disable-component-update --disable-sync "
            "--disable-quic --no-proxy-server --host-resolver-rules='MAP * ~NOTFOUND' "
            "--user-data-dir=$(mktemp -d) --enable-logging=stderr --remote-debugging-port=0")

# Usage: while_running COMMAND...   Repeats it until it succeeds. If the application that is in the
# background ends first, the shell ends with its status.
PRELUDE = """
while_running() {
  until "$@"; do
    kill -0 $! 2>/dev/null || { wait $!; exit; }
    sleep 1
  done
}
trap 'kill $! 2>/dev/null' EXIT
"""

COMMANDS = {
    "ffmpeg": f"{START} ffmpeg -nostdin $FLAGS -i /dev/video0 -frames:v 1 -c:v png -f image2 "
              "picture",
    "gstreamer": f"{START} gst-launch-1.0 v4l2src num-buffers=1 $FLAGS ! videoconvert ! pngenc "
                 "! filesink location=picture",
    "opencv": f"""{START} /usr/bin/python3 -c 'import cv2
took, frame = cv2.VideoCapture(0).read()
open("picture", "wb").write(cv2.imencode(".png", frame)[1]) if took else exit(1)'""",
    "fswebcam": f"{START} fswebcam $FLAGS picture",
    "motion": f"""
        printf 'target_dir %s\\nsnapshot_interval 1\\nsnapshot_filename %%s\\n' "$PWD" >motion.conf
        {START} motion -n -c motion.conf &
        while_running test -e lastsnap.jpg
        cp lastsnap.jpg picture""",
    "ustreamer": f"""
        {START} ustreamer $FLAGS &
        get() {{ curl -s --noproxy '*' "http://127.0.0.1:8080/$1"; }}
        is_ready() {{ get state | grep -q '"online": true' || grep -q -- '-- ERROR' log; }}
        while_running is_ready
        get snapshot >picture || wait $!""",
    # It leaves the code's text in `picture`.
    "zbarcam": f"xvfb-run {START} zbarcam --oneshot --raw $FLAGS >picture",
    # A write of the gain is the webcam's cue to leave.
    "chromium": f"""
        {START} chromium {CHROMIUM} file://{HERE}/camera_page.html &
        while_running grep -Eq 'page: (picture|finished)' log
        grep -om1 'base64,[^"]*' log | cut -d, -f2 | base64 -d >picture
        if v4l2-ctl -l | grep -q ' gain '; then
          v4l2-ctl -c gain=1
          while_running grep -q 'page: finished' log
        fi""",
}
