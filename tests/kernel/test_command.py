"""How the command runs: its arguments, streams, files and network, and how it is ended."""

import hashlib
import json
import os
import pty
import random
import re
import select
import signal
import socket
import subprocess

import pytest

from guest import PATIENCE, descendants, run_scripts, vm
from program import OVCAM

WORDS = ["", " ", "a b", "it's", '"', "$HOME", "`id`", "*", "\\", "a\nb", "--", "--help", "x=1",
         ",", "\t", "é€", "%s", "[a,b]", "z" * 100_000]


def test_arguments_environment_and_streams_pass_exactly(tmp_path):
    folder = tmp_path / "it's a, folder"
    folder.mkdir()
    data = random.Random(1).randbytes(1 << 20)
    script = ('printf "%s\\0" "$PWD" "$ODD" "$@" >/out/words; tee /out/input; '
              'echo only-errors >/dev/stderr')
    done = subprocess.run([OVCAM, "vm", "--out", ".", "--", "sh", "-c", script, "sh", *WORDS],
                          cwd=folder, env=os.environ | {"ODD": "a'\nb"}, input=data,
                          capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    assert (folder / "words").read_text().split("\0")[:-1] == [str(folder), "a'\nb", *WORDS]
    for copy in (done.stdout, (folder / "input").read_bytes()):
        assert hashlib.sha1(copy).digest() == hashlib.sha1(data).digest()
    assert b"only-errors\n" in done.stderr and b"PASS default camera" in done.stderr


@pytest.fixture(scope="module")
def listeners():
    with socket.create_server(("127.0.0.1", 0)) as stream, \
            socket.socket(type=socket.SOCK_DGRAM) as datagrams:
        datagrams.bind(("127.0.0.1", 0))
        yield stream, datagrams


@pytest.fixture(scope="module")
def cases(tmp_path_factory, listeners):
    folder = tmp_path_factory.mktemp("command")
    (folder / "mine").write_text("before\n")
    tcp, udp = (listener.getsockname()[1] for listener in listeners)
    # On a QEMU network, 10.0.2.2 would be this machine's loopback.
    network = f"""
        ls /sys/class/net >interfaces
        socat -u /dev/null "TCP:$OVCAM_HOST:$OVCAM_PORT"
        for address in 10.0.2.2 "$OVCAM_HOST"; do
          socat -u /dev/null TCP:$address:{tcp},connect-timeout=2 || true
          echo hello | socat -u - UDP:$address:{udp} || true
        done"""
    return run_scripts(folder, {
        "writes": ({}, f"cd '{folder}'; echo after >>mine; touch new /etc/new; cp mine /out\n"
                       "setsid sh -c 'while :; do echo left over; sleep 0.1; done' &"),
        "finds-it-clean": ({}, f"cp '{folder}/mine' .; test ! -e /etc/new; sleep 1"),
        "network": ({}, network),
        "unplug": ({"timeline": [{"at": {"frame": 2}, "fault": "unplug", "for": "500ms"}],
                    "expect": {"attaches": 2}},
                   """
                   timeout 200 v4l2-ctl --stream-mmap || test $? != 124
                   for _ in $(seq 100); do
                     v4l2-ctl --stream-mmap --stream-count=2 --stream-to=second || true
                     test -s second && break
                     sleep 1
                   done"""),
        "time-out": ({"timeout": "2s"}, "sleep 1000"),
    })


def test_writes_go_to_an_overlay_that_is_thrown_away(cases):
    folder = cases["writes"].out.parents[1]
    assert cases["writes"].text("mine") == "before\nafter\n"
    assert (folder / "mine").read_text() == "before\n" and not (folder / "new").exists()


def test_a_reused_guest_keeps_no_file_or_process(cases):
    assert cases["finds-it-clean"].text("mine") == "before\n"
    assert "left over" not in cases["finds-it-clean"].output


def test_the_network_is_closed_but_for_the_camera(cases, listeners):
    assert cases["network"].text("interfaces") == "lo\n"
    assert select.select(listeners, [], [], 0)[0] == []


def test_an_unplugged_camera_is_attached_again(cases):
    # Which of the first stream's calls meets the unplug is a race; only its end is certain.
    case = cases["unplug"].check()
    assert re.findall("probing|USB disconnect", case.output) == [
        "probing", "USB disconnect", "probing"]
    assert (case.out / "second").stat().st_size > 0


def test_a_time_out_fails_and_asks_the_kernel_what_is_stuck(cases):
    assert "timed out after 2 s, in the command" in cases["time-out"].failure
    assert "Show Blocked State" in (cases["time-out"].out / "kernel.log").read_text()


@pytest.mark.parametrize("ending", ["interrupted", "timed out"])
def test_output_is_live_and_an_early_end_leaves_nothing_behind(tmp_path, ending):
    with subprocess.Popen([OVCAM, "vm", "--timeout", "600" if ending == "interrupted" else "5",
                           "--", "sh", "-c", "echo ready; sleep 1000"],
                          cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)}, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            started = descendants(process.pid)
            if ending == "interrupted":
                process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 1
        finally:
            process.kill()
        assert ending in process.stderr.read()
    assert any(line.startswith("qemu-system") for line in started.values())
    assert [child for child in started if os.path.exists(f"/proc/{child}")] == []
    assert list(tmp_path.iterdir()) == []


def test_the_shell_has_a_terminal_on_which_ctrl_c_ends_only_its_own_job():
    ours, theirs = pty.openpty()

    def wait_for(text, seen=b""):
        while text not in seen:
            assert select.select([ours], [], [], 200)[0], seen
            seen += os.read(ours, 4096)

    with subprocess.Popen([OVCAM, "vm", "--shell"], stdin=theirs, stdout=theirs, stderr=theirs,
                          env=os.environ | {"SHELL": "/bin/sh", "PS1": "prompt> "}) as process:
        try:
            wait_for(b"prompt> ")
            os.write(ours, b"test -t 0 -a -c /dev/video0 && sh -c 'echo $((6 * 7))!; exec cat'\n")
            wait_for(b"42!")
            os.write(ours, b"\x03")
            wait_for(b"prompt> ")
            os.write(ours, b"exit 0\n")
            wait_for(b"PASS")
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


def test_a_shard_runs_its_share_of_the_scenarios(tmp_path):
    for name in "abcde":
        (tmp_path / f"{name}.yaml").write_text(json.dumps({"name": name}))
    done = vm(tmp_path, "--shard", "2/3", "--", "sh", "-c",
              'echo "$OVCAM_SCENARIO $(cat /proc/sys/kernel/random/boot_id)"')
    names, boots = zip(*map(str.split, done.stdout.splitlines()))
    assert names == ("b", "e") and boots[0] != boots[1]
    assert "2 of 2 scenarios passed" in done.stderr

    vm(tmp_path, "--shard", "6/6", "--junit", tmp_path / "empty.xml")
    assert 'tests="0"' in (tmp_path / "empty.xml").read_text()
