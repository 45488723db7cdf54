"""`ovcam check`: what reads the same as a clean file, and what is refused."""

import json
import re
import shutil

import pytest

from program import ROOT, ovcam

FIXTURES = ROOT / "tests/e2e/scenarios"

CLEAN = """\
name: café 📷
camera: {bridge: ov511+, custom_id: 21}
scene: {source: color-bars, stamp: true}
timeline:
  - {at: 1500ms, fault: control-stall, register: 0x5f, count: 2}
  - {at: {frame: 3}, fault: control-stall, register: 0x5f, count: 1}
"""

CLEAN_AS_DATA = {
    "version": 1, "name": "café 📷", "seed": 0, "cameras": 1,
    "camera": {"bridge": "ov511+", "sensor": "ov7610", "custom_id": 21, "optics": "ideal"},
    "scene": {"source": "color-bars", "stamp": True},
    "timeline": [{"at": "1500ms", "fault": "control-stall", "register": "0x5f", "count": 2},
                 {"at": {"frame": 3}, "fault": "control-stall", "register": "0x5f", "count": 1}],
    "expect": {},
}

MERGED = CLEAN.split("timeline:")[0] + """\
timeline:
  - &stall {at: 1500ms, fault: control-stall, register: &id 0x5f, count: 2}
  - AT: {frame: 3}
    <<: [{count: 1, register: *id}, *stall]
"""

SAME = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "dos end": CLEAN + "\x1a",
    **{f"{encoding} {len(mark)}": (mark + CLEAN).encode(encoding) for mark in ("", "\ufeff")
       for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")},
    "markers": "%YAML 1.2\n---\n" + CLEAN + "...\n",
    "empty documents": "---\n# nothing\n---\n" + CLEAN + "---\n",
    "long comment": "# - {at: 1s, light: 1}\n" * 20_000 + CLEAN,
    "idle tabs": CLEAN.replace("\n", "\t\n\t\n\t# note\n"),
    "merge keys": MERGED,
    "upper case": "name: café 📷\n" + CLEAN.split("\n", 1)[1].upper(),
    "separators": CLEAN.replace("l-s", "l_s").replace("custom_id", "custom-id"),
    "camel case": CLEAN.replace("custom_id", "customId").replace("color-bars", "Color Bars"),
    "colour": CLEAN.replace("color", "colour"),
    "seconds": CLEAN.replace("1500ms", "1.5 s"),
    "5Fh": CLEAN.replace("0x5f", "5Fh"),
    "decimal": CLEAN.replace("0x5f", "95"),
    "register name": CLEAN.replace("0x5f", "cid"),
    "yes": CLEAN.replace("true", "Yes"),
    "standard tags": CLEAN.replace("21", "!!int 21"),
    "empty sections": CLEAN + "expect:\n",
    "json": json.dumps(CLEAN_AS_DATA),
    "tight json": json.dumps(CLEAN_AS_DATA, separators=(",", ":"), ensure_ascii=False),
    "json with tabs": json.dumps(CLEAN_AS_DATA, indent="\t"),
}


@pytest.fixture
def check(tmp_path):
    """Checks a text as the file a.yaml."""
    def run(content, *options, status=0):
        (tmp_path / "a.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return ovcam("check", "a.yaml", *options, status=status, cwd=tmp_path)
    return run


@pytest.mark.parametrize("variant", SAME)
def test_a_variant_reads_as_the_clean_file(check, variant):
    assert json.loads(check(SAME[variant], "--print").stdout) == CLEAN_AS_DATA


@pytest.mark.parametrize("frozen", sorted(FIXTURES.glob("version-*.yaml")), ids=lambda p: p.name)
def test_a_stored_file_keeps_its_meaning_and_its_print_reads_back(frozen):
    printed = frozen.with_suffix(".json")
    assert ovcam("check", "--print", frozen, printed).stdout == printed.read_text() * 2


def entry(text):
    return f"timeline: [{{at: 1s, {text}}}]"


def layer(text):
    return f"scene: {{layers: [{{{text}}}]}}"


# The text with ▶ at the place of its one problem, and a part of the message.
REFUSED = [
    ("▶timelime: []", "did you mean 'timeline'?"),
    ("{name: ééé, ▶sead: 1}", "did you mean 'seed'?"),
    ("camera: {sensor: ▶ov7611}", "did you mean 'ov7610'?"),
    ("camera: {dialect: ▶c328}", "has no dialects"),
    ("camera: ▶ov511", "is a map"),
    ("seed: 1\n▶SEED: 2", "duplicate key 'SEED': 'seed' is on line 1"),
    ("camera: {custom_id: 1, ▶custom-id: 1}", "duplicate key"),
    ("version: ▶2", "newer"),
    ("cameras: ▶0", "out of range; give 1 to"),
    ("seed: ▶010", "write 10 or 0x10"),
    ("seed: ▶1e3", "not a whole number"),
    ("seed: ▶on", "not a whole number"),
    ("▶name: ~", "missing"),
    ("name: ▶[a]", "not a list"),
    ("name: ▶!include b.yaml", "tag '!include'"),
    ("▶- at: 1s", "is a map"),
    ("seed: 1\n---\n▶seed: 2", "second document"),
    ('▶name: "open\nseed: 2\n', "quote is not closed"),
    ("timeline: ▶[{at: 1s, light: 1}\n", "']' is missing"),
    ("camera:\n\tbridge▶: ov511", "tab"),
    ("seed: 1\n▶% note", "start a comment with #"),
    ("scene: ▶{source: solid, color: #ff0000}", "# starts a comment"),
    ("▶```yaml\nseed: 1\n```", "Markdown fence"),
    ("name:\u00a0a\nseed▶: 1", "line 1 has a no-break space"),
    ('{\n▶// note\n"seed": 1}', "line 2 has a comment"),
    ('// note\n{\n"seed"▶: 1}', "line 1 has a comment"),
    ("scene: ▶solid.", "did you mean 'solid'?"),
    ("▶, a", "out of place"),
    ("seed: ▶*none", "write &name before"),
    ("timeline: &a [▶*a]", "its own anchor"),
    ("camera: {<<: ▶1}", "merges a map"),
    ("seed: 1▶\x04\nsead: 2", "control character"),
    ("▶seed:1", "is a map"),
    ("camera: {▶bridge:ov511}", "a colon and a space"),
    ("scene: ▶zone-plat", "did you mean 'zone-plate'?"),
    ("scene: ▶none.png", "no file 'none.png'"),
    ("scene: {source: color-bars, ▶cell: 8}", "in the scene 'color-bars'"),
    ("scene:\n  source: solid\n  ▶color: #ff0000", "# starts a comment"),
    ("scene: {source: solid, color: ▶yelow}", "did you mean 'yellow'?"),
    (layer("shape: ellipse, text: ▶a"), "has 'shape' already"),
    (layer("shape: ellipse, size: 1, width: ▶2"), "'size' sets it"),
    (layer("text: a, loop: ▶true"), "nothing to repeat"),
    (layer("text: a, keyframes: [{at: 2s, x: 1}, {at: ▶1s, x: 2}]"), "order of time"),
    (layer("text: a, keyframes: [▶{at: 2s}]"), "sets nothing"),
    ("timeline: [{at: ▶2, light: 1}]", "no unit; write 2s or 2ms"),
    ("timeline: [{at: ▶atach, light: 1}]", "'attach'"),
    ("timeline: [{at: {frame: 1, requests: ▶2}, light: 1}]", "has 'frame' already"),
    ("timeline: [▶{light: 1}]", "needs the key at"),
    ("timeline: [▶{at: 1s}]", "needs the key fault, clear"),
    ("timeline:\n  ▶-\n  - {at: 1s, light: 1}", "needs the key at"),
    ("timeline:\n  - at: 1s\n    light: ▶0,5", "has a comma"),
    (entry("light: 0,▶5"), "decimal point"),
    (entry("light: ▶{}"), "changes nothing"),
    (entry("light: 1, ▶for: 1s"), "changes it back"),
    (entry("▶fualt: unplug, for: 1s"), "did you mean 'fault'?"),
    (entry("fault: ▶drop-packet, only: sof"), "did you mean 'drop-packets'?"),
    (entry("fault: unplug, light: ▶1"), "an entry of its own"),
    (entry("fault: drop-frames, ▶status: EPROTO"), "in the fault 'drop-frames'"),
    (entry("fault: drop-frames, probability: ▶1.5"), "give 0 to 1"),
    (entry("fault: drop-frames, for: ▶0s"), "out of range"),
    (entry("fault: ▶wrong-size, width: 33"), "multiple of 8"),
    (entry("fault: control-stall, register: ▶0x100"), "give 0 to 255"),
    (entry("fault: control-stall, register: ▶5f"), "0x5f or 5Fh"),
    (entry("fault: control-stall, register: ▶CIDD"), "did you mean 'CID'?"),
    (entry("fault: control-stall, register: ▶sensor.0x12"), "is the sensor's"),
    (entry("fault: stuck-register, register: ▶0xff"), "has no register 0xff"),
    (entry("button: release, ▶for: 1s"), "only a press"),
    (entry("clear: ▶sccb-nack"), "no entry starts 'sccb-nack'"),
    ("timeline: [{at: 2s, fault: unplug}, {at: 1s, clear: ▶unplug}]", "before 2000ms"),
    ("expect: {frames_sent: ▶{min: 2, max: 1}}", "min 2 is above max 1"),
    ("expect: {frames_sent: ▶{}}", "expects nothing"),
    ("expect: {led_off: ▶maybe}", "neither true nor false"),
    ("expect: {registers: {0x78: 1, ▶120: 2}}", "duplicate key"),
    ("expect: {registers: {▶RST_FIFO: 1}}", "only a part of"),
    ("expect: {kernel_log: {never: ▶'('}}", "never: a ( is not closed"),
    ("expect: {kernel_log: {never: ▶'*a'}}", "nothing to repeat"),
    ("expect: {kernel_log: {never: ▶'a{x}'}}", "write a repeat as"),
    ("scene:\n layers:\n  - text: ▶|\n     a\n     b\n", "a text has one line"),
]


@pytest.mark.parametrize("text", ["expect: {kernel_log: {never: 'costs $5'}}",
                                  "expect:\n kernel_log:\n  never: >\n   ^Oops$\n   ^BUG$\n"])
def test_a_pattern_that_cannot_match_still_opens_but_with_a_warning(check, text):
    assert "can match no line" in check(text).stderr


@pytest.mark.parametrize("marked, message", REFUSED)
def test_a_problem_has_its_place_and_a_way_out(check, marked, message):
    before = marked.partition("▶")[0].split("\n")
    done = check(marked.replace("▶", ""), "--print", status=2)
    assert done.stdout == ""
    [line] = done.stderr.splitlines()
    assert line.startswith(f"a.yaml:{len(before)}:{len(before[-1]) + 1}: ")
    assert message in line


def test_another_encoding_is_refused_where_it_shows(check):
    assert check("seed: 1\nname: café".encode("latin-1"), status=2).stderr == (
        "a.yaml:2:10: this is not UTF-8 text; save the file as UTF-8\n")


def test_all_problems_of_all_files_are_listed_in_order(tmp_path):
    (tmp_path / "a.yaml").write_text(
        "expect: {atta: 1}\nseed: 1\nseed: 2\ntimeline:\n- {at: 2, fault: x, count: 0}\nscene: y\n")
    (tmp_path / "b.yaml").write_text("{}")
    (tmp_path / "empty").mkdir()
    done = ovcam("check", "a.yaml", "none.yaml", "empty", "b.yaml", status=2, cwd=tmp_path)
    assert re.findall(r"^(\S+): ", done.stderr, re.MULTILINE) == [
        "a.yaml:1:10", "a.yaml:3:1", "a.yaml:5:8", "a.yaml:5:18", "a.yaml:5:28", "a.yaml:6:8",
        "none.yaml", "empty"]
    assert done.stdout == "b.yaml: ok\n"


def test_a_folder_stands_for_its_scenarios(tmp_path):
    for name, text in {"c.YML": "{}", "b.yaml": "sead: 1", "a.yaml": "{}", "d.txt": "["}.items():
        (tmp_path / name).write_text(text)
    done = ovcam("check", ".", status=2, cwd=tmp_path)
    assert done.stdout == "./a.yaml: ok\n./c.YML: ok\n"
    [problem] = done.stderr.splitlines()
    assert problem.startswith("./b.yaml:1:1: ")


def test_a_folder_says_what_it_leaves_out(tmp_path):
    for name in ("more", "old.yaml", ".git"):
        (tmp_path / name).mkdir()
    for name in ("b.JSON", "notes.txt"):
        (tmp_path / name).write_text("{}")
    for subcommand in ("check", "vm"):
        warning, error = ovcam(subcommand, ".", status=2, cwd=tmp_path).stderr.splitlines()
        assert warning.endswith(": b.JSON, more/, old.yaml/") and "no .yaml file" in error
    (tmp_path / "a.yaml").write_text("{}")
    done = ovcam("check", ".", cwd=tmp_path)
    assert done.stdout == "./a.yaml: ok\n" and "b.JSON, more/" in done.stderr


@pytest.mark.parametrize("header", ["|", ">", "|-", ">-", "|+", "&a !!str |"])
def test_a_text_in_a_block_is_what_it_shows(check, tmp_path, header):
    shutil.copy(FIXTURES / "dot.png", tmp_path)
    text = ("name: @door\nscene:\n source: @dot.png\n layers:\n  - text: @Front door\n"
            "expect:\n kernel_log:\n  never: @no sensor$\n")
    as_blocks = text.replace("\n", "\n\n").replace("@", header + "\n        ")
    assert check(as_blocks, "--print").stdout == check(text.replace("@", ""), "--print").stdout


@pytest.mark.parametrize("written, patterns", [
    ("|\n   Oops \n\n    a|b\n   BUG:\n", ["Oops", "a|b", "BUG:"]),
    ("|-\n   (Oops|\n   BUG\n   |WARN)\n", ["(Oops|BUG|WARN)"]),
    (">\n   no\n   sensor\n\n   Oops\n", ["no sensor", "Oops"]),
    (r'"Oops|BUG\n"', ["Oops|BUG"]),
    (r'"Oops\nBUG"', ["Oops", "BUG"]),
    (r'"a[^\n]*b"', ["a[^\n]*b"]),
    ("[failed -?71, b?, c ? d, 'e?']", ["failed -?71", "b?", "c ? d", "e?"])])
def test_patterns_are_read_as_their_author_meant(check, written, patterns):
    printed = check("expect:\n kernel_log:\n  never: " + written, "--print").stdout
    assert json.loads(printed)["expect"]["kernel_log"]["never"] == patterns


def test_a_question_mark_is_text_unless_it_starts_a_key(check):
    read = json.loads(check("? scene\n: {? layers : [{text: ?a? ? b?}]}", "--print").stdout)
    assert read["scene"]["layers"][0]["text"] == "?a? ? b?"


def test_a_wanted_line_that_cannot_exist_is_warned_of(check):
    assert "can match no line" in check("expect: {kernel_log: {matches: a^}}").stderr


def test_an_empty_file_is_valid_with_a_warning(check):
    assert "a.yaml is empty" in check("# nothing yet\n").stderr


def test_a_message_cannot_steer_the_terminal(check):
    [line] = check(r'"\e[2J\nx": 1', status=2).stderr.splitlines()
    assert r"\x1b[2J\x0ax" in line


def test_any_name_survives_the_print(check):
    name = 'a"\\ <&>\x01\x7f\x85\u2028\n# ~'
    printed = check(json.dumps({"name": name}), "--print").stdout
    assert json.loads(check(printed, "--print").stdout)["name"] == name


def test_paths_start_from_the_file_and_print_the_same_anywhere(tmp_path):
    for home in (tmp_path / "one", tmp_path / "deep/er two"):
        (home / "cases/noise").mkdir(parents=True)
        shutil.copy(FIXTURES / "dot.png", home / "été 1.png")
        shutil.copy(FIXTURES / "dot.png", home / "cases/noise")
        (home / "cases/a.yaml").write_text(
            "scene: ./../été 1.png\ntimeline: [{at: 1s, scene: ./noise/}]")
        printed = json.loads(ovcam("check", "--print", home / "cases/a.yaml").stdout)
        assert printed["scene"] == {"source": "../été 1.png"}
        assert printed["timeline"][0]["scene"] == {"source": "./noise"}


def test_a_missing_file_names_its_nearest_neighbour(check, tmp_path):
    shutil.copy(FIXTURES / "dot.png", tmp_path / "Lobby.png")
    assert "did you mean 'Lobby.png'?" in check("scene: loby.png", status=2).stderr


def test_the_manual_has_only_valid_scenarios(check):
    examples = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/scenarios.md").read_text(), re.DOTALL)
    assert examples
    for example in examples:
        check(example)
