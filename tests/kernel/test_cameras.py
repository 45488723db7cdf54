"""Every bridge, sensor, size and control that the stock driver offers."""

import numpy
import pytest

from guest import GRAB, driver_complaints, run_scripts
from pictures import BARS_YUV, bars_of, decode, worst_error

BRIDGES = ["ov511+", "ov511"]
VGA_SIZES = ["320x240", "640x480"]
SIZES = {"ov7610": VGA_SIZES, "ov7110": VGA_SIZES, "ov7620": VGA_SIZES, "ov7620ae": VGA_SIZES,
         "ov6620": ["160x120", "176x144", "320x240", "352x288"]}
COLOUR_SENSORS = ["ov7610", "ov7620", "ov7620ae", "ov6620"]
# One of each way in which the driver sets the band filter.
FILTERED_SENSORS = ["ov7610", "ov7620", "ov6620"]
MAINS = {50: 1, 60: 2}

# A setting has passed the driver's buffers and the transfers in flight after 6 frames.
STEPS = {
    "usual": "6:contrast=127",
    "flat": "6:contrast=32",
    "steep": "6:contrast=208",
    "pale": "6:contrast=127,saturation=32",
    "vivid": "6:saturation=240",
    "dark": "6:saturation=127,brightness_automatic=0,brightness=32",
    "bright": "6:brightness=224",
    "automatic": "6:brightness_automatic=1",
}


def filter_step(value):
    return f"14:power_line_frequency={value}"


def job(bridge, sensor, steps, **keys):
    return ({"camera": {"bridge": bridge, "sensor": sensor}, "scene": "color-bars",
             "expect": {"driver_mistakes": 0}, **keys}, f"{GRAB} {' '.join(steps)}")


JOBS = {}
for bridge in BRIDGES:
    for sensor in SIZES:
        # The controls are the sensor's, so one bridge is enough for them.
        more = STEPS.values() if bridge == "ov511+" and sensor in COLOUR_SENSORS else []
        JOBS[f"{bridge}-{sensor}"] = job(bridge, sensor, ["controls", "sizes", *more])
for sensor in FILTERED_SENSORS:
    for hertz, value in MAINS.items():
        JOBS[f"{hertz}hz-{sensor}"] = job(
            "ov511+", sensor, ["2:power_line_frequency=0", filter_step(value)],
            timeline=[{"at": "attach", "light": {"level": 1.6, "flicker": hertz}}])


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    return run_scripts(tmp_path_factory.mktemp("cameras"), JOBS)


def bars_in(case, sensor, name, size="320x240"):
    width, height = map(int, size.split("x"))
    picture = decode((case.check().out / f"{name}.frame").read_bytes(), width, height)
    if sensor == "ov6620" and width in (160, 320):
        # The driver crops these from 176x144 and 352x288, 8 steps of the window from the left.
        return bars_of(picture, width * 11 // 10, width // 20)
    return bars_of(picture)


@pytest.mark.parametrize("sensor", SIZES)
@pytest.mark.parametrize("bridge", BRIDGES)
def test_each_size_shows_the_bars(cases, bridge, sensor):
    case = cases[f"{bridge}-{sensor}"].check()
    assert sorted(path.stem for path in case.out.glob("*[0-9]x[0-9]*.frame")) == SIZES[sensor]
    expected = BARS_YUV * (1, 0, 0) + (0, 128, 128) if sensor == "ov7110" else BARS_YUV
    for size in SIZES[sensor]:
        assert worst_error(bars_in(case, sensor, size, size), expected) <= 12, size


@pytest.mark.parametrize("name", JOBS)
def test_the_driver_logs_no_error_and_makes_no_mistake(cases, name):
    assert driver_complaints(cases[name].check()) == []


@pytest.mark.parametrize("sensor", SIZES)
def test_these_are_all_the_controls(cases, sensor):
    assert sorted(cases[f"ov511+-{sensor}"].text("controls.txt").split()) == [
        "brightness", "brightness_automatic", "contrast", "power_line_frequency", "saturation"]


@pytest.mark.parametrize("measure, less, more", [
    (lambda yuv: yuv[:, 0].mean(), "dark", "bright"),
    (lambda yuv: yuv[0, 0] - yuv[6, 0], "flat", "steep"),
    (lambda yuv: abs(yuv[:, 1:] - 128).mean(), "pale", "vivid"),
], ids=["brightness", "contrast", "saturation"])
@pytest.mark.parametrize("sensor", COLOUR_SENSORS)
def test_a_control_moves_the_picture_its_way(cases, sensor, measure, less, more):
    low, usual, high = (measure(bars_in(cases[f"ov511+-{sensor}"], sensor, STEPS[name]).mean(1))
                        for name in (less, "usual", more))
    assert low + 10 < usual < high - 10


@pytest.mark.parametrize("sensor", COLOUR_SENSORS)
def test_automatic_brightness_overrides_the_manual_one(cases, sensor):
    assert worst_error(bars_in(cases[f"ov511+-{sensor}"], sensor, STEPS["automatic"])) <= 12


@pytest.mark.parametrize("hertz", MAINS)
@pytest.mark.parametrize("sensor", FILTERED_SENSORS)
def test_the_power_line_frequency_removes_the_bands_of_flicker(cases, sensor, hertz):
    banded, filtered = (numpy.ptp(bars_in(cases[f"{hertz}hz-{sensor}"], sensor, step)[3, :, 0])
                        for step in ("2:power_line_frequency=0", filter_step(MAINS[hertz])))
    assert filtered <= 3 and banded >= 8, (filtered, banded)
