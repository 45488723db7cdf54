"""The GitHub action and the manual's jobs: checked by actionlint, and their commands run."""

import re
import shutil
import subprocess

import yaml

from program import ROOT, run
from roots import conda_forge, debian, make_archive

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())


def workflows():
    pages = (ROOT / "docs/ci.md", ROOT / "docs/tutorials/application.md")
    blocks = [block for page in pages
              for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL)]
    return [re.sub(r"uses: \S+/ovcam@\S+", "uses: ./", block) for block in blocks
            if "runs-on:" in block]


def actionlint(folder, texts):
    (folder / ".github/workflows").mkdir(parents=True, exist_ok=True)
    run("git", "init", "--quiet", folder)
    shutil.copy(ROOT / "action.yml", folder)
    for number, text in enumerate(texts):
        (folder / f".github/workflows/{number}.yml").write_text(text)
    program = conda_forge("actionlint", "actionlint") / "bin/actionlint"
    return subprocess.run([program], cwd=folder, capture_output=True, text=True)


def test_actionlint_accepts_the_workflows_and_the_actions_steps(tmp_path):
    # It reads only the inputs of an action, so the steps go into a workflow too.
    steps = yaml.safe_dump({"on": {"workflow_call": {"inputs": {"archive": {"type": "string"}}}},
                            "jobs": {"action": {"runs-on": "ubuntu-24.04",
                                                "steps": ACTION["runs"]["steps"]}}})
    assert len(workflows()) == 3
    done = actionlint(tmp_path, [steps, *workflows()])
    assert done.returncode == 0, done.stdout + done.stderr
    misspelt = workflows()[0].replace("archive:", "archiv:")
    assert "archiv" in actionlint(tmp_path, [misspelt]).stdout


def test_the_actions_commands_make_a_bare_root_ready_for_a_guest(tmp_path):
    root = debian("bookworm", tmp_path / "root")
    shutil.copy(make_archive(), root.path / "ovcam.tar.gz")
    setting = "export RUNNER_TEMP=/tmp GITHUB_PATH=/tmp/path GITHUB_OUTPUT=/tmp/output " \
              "ARCHIVE=file:///ovcam.tar.gz; touch /tmp/path; PATH=$PATH:$(cat /tmp/path)\n"
    for step in ACTION["runs"]["steps"]:
        root.run(setting + step.get("run", ""))
    assert re.fullmatch(r"kernel=6\.1\.\S+\n", (root.path / "tmp/output").read_text())
    assert (root.path / "root/.cache/ovcam/kernel").is_dir()
    assert "PASS default camera" in root.run(setting + "ovcam vm")
