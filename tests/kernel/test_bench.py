"""What a developer has beside the verdict: live control, recordings, gdb and user-space drivers."""

import json
import os
import re
import shlex
import subprocess

import pytest

from guest import HERE, PATIENCE, cached_kernel, run_scripts, vm
from program import OVCAM, ROOT


def test_the_example_tests_its_service_with_no_glue():
    done = vm("--bridge", "uvc", "--control", "127.0.0.1:0", "--", "/usr/bin/python3", "-m",
              "pytest", "-v", cwd=ROOT / "examples/pytest")
    assert "3 passed" in done.stdout


def test_the_guest_steers_its_camera_and_each_scenario_gets_its_recordings(tmp_path):
    cases = run_scripts(tmp_path, {
        "steered": ({}, """
            curl -fsS --noproxy '*' -H "Authorization: Bearer $OVCAM_CONTROL_TOKEN" \\
              "$OVCAM_CONTROL/api/v1/cameras/1-1/events" -d '{fault: drop-eof, count: 1}'
            v4l2-ctl --stream-mmap --stream-count=3"""),
        "idle": ({}, "true"),
    }, "--control=127.0.0.1:0", "--control-token=secret", "--pcap=usb.pcap", "--vcd=sccb.vcd")
    assert [(line["phase"], line["line"]) for line in cases["steered"].trace("fault")] == [
        ("start", 0), ("strike", 0), ("end", 0)]
    for name, has_stream in (("steered", True), ("idle", False)):
        types = subprocess.check_output(["tshark", "-r", tmp_path / f"usb-{name}.pcap", "-T",
                                         "fields", "-e", "usb.transfer_type"], text=True).split()
        assert "0x02" in types and ("0x00" in types) == has_stream
        assert "$enddefinitions" in (tmp_path / f"sccb-{name}.vcd").read_text()


def test_speed_slows_the_camera_and_changes_no_byte(tmp_path):
    def frames(speed):
        vm("--speed", speed, "--out", tmp_path, "--", "v4l2-ctl", "--stream-mmap",
           "--stream-count=3", "--stream-to=/out/frames")
        stamps = re.findall(r"\[ *([\d.]+)\] ovcam: (?:running|exit)",
                            (tmp_path / "kernel.log").read_text())
        return (tmp_path / "frames").read_bytes(), float(stamps[1]) - float(stamps[0])

    slow, seconds = frames("0.05")
    assert seconds > 3 / 15 / 0.05  # a busy machine only makes it longer
    assert slow == frames("1")[0]


def test_libusb_and_pyusb_have_the_camera_to_themselves(tmp_path):
    script = f"""
        test ! -e /dev/video0 -a ! -e /sys/module/gspca_main
        /usr/bin/python3 {ROOT}/examples/pyusb/sensor_id.py >id
        /usr/bin/python3 -I {shlex.quote(str(HERE / 'libusb_program.py'))} reset"""
    case = run_scripts(tmp_path, {"user-space": ({}, script)}, "--no-driver")["user-space"]
    assert case.text("id") == "sensor 0x7fa2\n"
    assert "note" not in case.output


def test_gdb_stops_in_the_drivers_probe():
    with subprocess.Popen([OVCAM, "vm", "-q", "--gdb", "127.0.0.1:0", "--", "true"], text=True,
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            assert process.stderr.readline().startswith("waiting for gdb")
            session = subprocess.run(
                [*shlex.split(process.stderr.readline()), "-nx", "-batch", "-ex", "break sd_init",
                 "-ex", "continue", "-ex", "backtrace 2", "-ex", "delete", "-ex", "detach"],
                capture_output=True, text=True, timeout=PATIENCE)
            assert re.search(r"#0 .* sd_init .*\n#1 .* gspca_dev_probe", session.stdout), session
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


def test_a_saved_guest_has_todays_time_and_a_damaged_one_is_replaced(tmp_path):
    guests = tmp_path / "ovcam/guests"

    def run():
        done = vm("--kernel", cached_kernel(), "--accel", "tcg", "--memory", "300", "--", "date",
                  "+%s", env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)})
        saved, = guests.iterdir()
        return int(done.stdout), saved

    first_time, saved = run()
    identity = saved.stat().st_ino
    with saved.open("rb"):  # so that no new file gets its inode
        started = int(subprocess.check_output(["date", "+%s"]))
        assert run()[0] >= started >= first_time and saved.stat().st_ino == identity
        with saved.open("r+b") as file:
            file.seek((300 << 20) + 12)
            file.write(b"junk")
        assert run()[1].stat().st_ino != identity


@pytest.mark.parametrize("arguments, message", [
    (["--no-driver"], "the exercise needs a driver"),
    (["--no-driver", "--module", "a.ko", "--", "true"], "either --no-driver or --module"),
    (["--coverage", "lcov.info"], "lacks CONFIG_GCOV_KERNEL, which `--kernel debug` has"),
    (["case.yaml", "--pcap", "case.yaml"], "case.yaml")])
def test_bad_input_is_refused(tmp_path, arguments, message):
    (tmp_path / "case.yaml").write_text(json.dumps({"name": "case"}))
    assert message in vm(*arguments, status=2, cwd=tmp_path).stderr
