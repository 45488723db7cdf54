"""`ovcam check` at and past the limits on a scenario's size."""

import json

import pytest

from program import ovcam

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
ALIAS_CHAIN = "a0: &a0 []\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 99))
TEXT_BOMB = f"a: &a {'x' * 4000}\nb: &b [{'*a, ' * 200}]\nc: [{'*b, ' * 200}]"


def kernel_log(pattern):
    return json.dumps({"expect": {"kernel_log": {"never": pattern}}})


PAST_A_LIMIT = {
    "size": (lambda: "#" * (32 * 2**20 + 1), "32 MiB"),
    "brackets": (lambda: "[" * 100_000, "32 levels"),
    "dashes": (lambda: "- " * 100_000, "32 levels"),
    "nested aliases": (lambda: ALIAS_CHAIN, "32 levels"),
    "aliases": (lambda: BOMB, "3000000 keys and values"),
    "aliased text": (lambda: TEXT_BOMB, "3000000 keys and values"),
    "block list": (lambda: "timeline:\n" + "- a\n" * 200_001, "200000 entries"),
    "flow list": (lambda: "timeline: [" + "a," * 200_001 + "]", "200000 entries"),
    "text": (lambda: "name: " + "x" * 4097, "4096 bytes"),
    "open quote": (lambda: "name: '" + "x" * 300_000, "256 KiB"),
    "layers": (lambda: "scene: {layers: [" + "{text: a}," * 65 + "]}", "limit of 64"),
    "repeats": (lambda: kernel_log("a{9999}{9999}"), "limit of 1000"),
    "nested repeats": (lambda: kernel_log("((((a{9})[)]){9}){9}){9}"), "limit of 1000"),
    "many repeats": (lambda: kernel_log("a{999}" * 600), "too large"),
    "lines of patterns": (lambda: kernel_log("a\n" * 257), "256 patterns"),
    "back-reference": (lambda: kernel_log(r"(a*)*\1"), "no back-references"),
    "problems": (lambda: "timeline:\n" + "- x\n" * 2000, "stopped after 1000 problems"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_told_the_limit(case):
    make, message = PAST_A_LIMIT[case]
    assert message in ovcam("check", "/dev/stdin", input=make(), status=2).stderr.splitlines()[-1]


# Each is longer than what the parser may hold back, so it passes only if read piece by piece.
LONG = [{"at": f"{n}ms", "light": {"level": 1}} for n in range(8000)]
LAYOUTS = {
    "json": json.dumps({"timeline": LONG}),
    "list on its own line": "timeline:\n  " + json.dumps(LONG),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_long_timeline_loads(layout):
    printed = ovcam("check", "--print", "/dev/stdin", input=LAYOUTS[layout]).stdout
    assert json.loads(printed)["timeline"] == LONG


def test_real_patterns_are_far_from_the_limit():
    patterns = [r"^\[ *[0-9]+\.[0-9]{6}\] usb [0-9]+-[0-9]+(\.[0-9]+){0,5}: .{1,80}$",
                r"\b(BUG|WARNING|Oops)\b", r"[][:digit:]{9999}\1]\{9999}",
                "a" + "+" * 30, "(^|$)" * 60, r"\w{498}", "a" + "?" * 499]
    ovcam("check", "/dev/stdin", input=kernel_log(patterns))


def test_a_bracket_in_a_text_is_only_text():
    text = "name: |-\n  [draft\ntimeline: " + json.dumps(LONG[:200])
    printed = ovcam("check", "--print", "/dev/stdin", input=text).stdout
    assert json.loads(printed)["name"] == "[draft"


def test_a_place_is_right_far_into_a_long_line():
    text = json.dumps({"timeline": LONG[:200], "sead": 1})
    column = text.index('"sead"') + 1
    assert ovcam("check", "/dev/stdin", input=text, status=2).stderr.startswith(
        f"/dev/stdin:1:{column}: ")
