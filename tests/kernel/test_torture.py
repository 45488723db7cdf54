"""The torture suites are complete, and a part of the stock driver's baseline is run again."""

import json
import subprocess

import yaml

from guest import vm
from program import ROOT, ovcam

BASELINE = ROOT / "torture/gspca_ov519.baseline"
PHASES = {"startup": "at start-up", "stream": "in mid-stream", "stop": "at stop"}
# Every seam, phase and kind of outcome. The hang comes last, since it ends its guest.
REPRESENTATIVE = ["control-stall-startup", "control-stall-stream", "control-stall-stop",
                  "packet-error-stream", "corrupt-packets-stream", "wrong-size-startup",
                  "sccb-nack-stop", "sensor-frozen-stream", "patch-descriptor-startup",
                  "control-wrong-value-stop"]


def test_every_usb_fault_has_a_scenario_and_an_outcome_for_each_phase():
    faults = [fault["name"] for fault in json.loads(ovcam("list", "faults", "--json").stdout)
              if "ov511+" in fault["bridges"]]
    outcomes = yaml.safe_load(BASELINE.read_text())["scenarios"]
    for suffix, phase in PHASES.items():
        for fault in faults:
            scenario = yaml.safe_load((ROOT / f"torture/{fault}-{suffix}.yaml").read_text())
            assert scenario["name"] == f"{fault} {phase}"
            assert scenario["timeline"][0]["fault"] == fault
            assert scenario["name"] in outcomes
    ovcam("check", *ROOT.glob("torture/*.yaml"))


def test_every_fault_of_the_webcam_has_a_scenario_and_each_scenario_an_outcome():
    faults = {fault["name"] for fault in json.loads(ovcam("list", "faults", "--json").stdout)
              if "uvc" in fault["bridges"]}
    folder = ROOT / "torture-uvc"
    scenarios = {file.stem: yaml.safe_load(file.read_text()) for file in folder.glob("*.yaml")}
    for fault in faults:
        assert scenarios[f"{fault}-stream"]["timeline"][0]["fault"] == fault
    outcomes = yaml.safe_load((folder / "uvcvideo.baseline").read_text())["scenarios"]
    assert set(outcomes) == {scenario["name"] for scenario in scenarios.values()}
    ovcam("check", folder)


def test_the_manuals_table_is_up_to_date():
    subprocess.run([ROOT / "scripts/torture-table", "--check"], check=True)


def test_the_stock_driver_does_what_its_baseline_says():
    report = vm(*(ROOT / f"torture/{name}.yaml" for name in REPRESENTATIVE), "--reuse",
                "--baseline", BASELINE).stdout
    assert "9 of 10 scenarios passed, and 1 failed as the baseline knows" in report
    assert "better than the baseline" not in report


def test_an_outcome_that_changed_is_told(tmp_path):
    (tmp_path / "known").write_text(json.dumps({"ovcam_baseline": 1, "scenarios": {
        "drop-eof in mid-stream": "clean", "drop-sof in mid-stream": "no-recovery"}}))
    report = vm(*ROOT.glob("torture/drop-?of-stream.yaml"), "--reuse", "--baseline=known",
                "--save-baseline=known", cwd=tmp_path, status=1).stdout
    assert "worse than the baseline: the outcome is recovered, and was clean" in report
    assert "better than the baseline: the outcome is recovered, and was no-recovery" in report
    assert yaml.safe_load((tmp_path / "known").read_text())["scenarios"] == {
        "drop-eof in mid-stream": "recovered", "drop-sof in mid-stream": "recovered"}
