"""The torture suite is complete, and a part of its published table is run again."""

import json
import subprocess

import yaml

from guest import PATIENCE
from program import ROOT, ovcam

PHASES = {"startup": "at start-up", "stream": "in mid-stream", "stop": "at stop"}
# Every seam, phase and kind of outcome. The hang comes last, since it ends its guest.
REPRESENTATIVE = ["control-stall-startup", "control-stall-stream", "control-stall-stop",
                  "packet-error-stream", "corrupt-packets-stream", "wrong-size-startup",
                  "sccb-nack-stop", "sensor-frozen-stream", "patch-descriptor-startup",
                  "control-wrong-value-stop"]


def test_every_usb_fault_has_a_scenario_and_a_row_for_each_phase():
    faults = [fault["name"] for fault in json.loads(ovcam("list", "faults", "--json").stdout)
              if "ov511+" in fault["bridges"]]
    page = (ROOT / "docs/torture.md").read_text()
    for suffix, phase in PHASES.items():
        table = page.split(f"### {phase.capitalize()}\n")[1].split("###")[0]
        for fault in faults:
            scenario = yaml.safe_load((ROOT / f"torture/{fault}-{suffix}.yaml").read_text())
            assert scenario["name"] == f"{fault} {phase}"
            assert scenario["timeline"][0]["fault"] == fault
            assert f"\n| `{fault}` |" in table
    ovcam("check", *ROOT.glob("torture/*.yaml"))


def test_the_stock_driver_does_what_the_table_says():
    scenarios = [ROOT / f"torture/{name}.yaml" for name in REPRESENTATIVE]
    subprocess.run([ROOT / "scripts/torture-table", "--check", *scenarios], check=True,
                   timeout=PATIENCE)
