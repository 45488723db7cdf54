"""The inspector page in headless Chromium and Firefox, against a host on the USB side."""

import contextlib
import json
import re
import signal
import subprocess

import pytest
from selenium.webdriver import ActionChains, Keys

from browser import Chromium, Firefox, streaming
from control_client import controlled, controlled_serial
from playing import EPIPE, EPROTO, start_small_stream, status_of
from program import background, ovcam
from serial_client import GET_PICTURE, Client
from usbip_client import Camera, is_sof

RED = {"source": "solid", "color": "#c00000"}
BUTTON_FLAG = 0x04


@pytest.fixture(scope="module")
def chromium():
    with Chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def firefox():
    with Firefox() as browser:
        yield browser


@pytest.fixture
def page(request):
    browser = request.getfixturevalue(getattr(request, "param", "chromium"))
    yield browser
    errors = browser.script_errors()
    browser.get("about:blank")
    browser.emulate()
    assert errors == []


in_both_browsers = pytest.mark.parametrize("page", ["chromium", "firefox"], indirect=True)


def live_entries(server, busid="1-1"):
    return server.api.get(f"/cameras/{busid}/scenario")["timeline"]


@contextlib.contextmanager
def watched_stream(page):
    with controlled(scene=RED, clock="paced") as server, Camera(server.port) as camera:
        start_small_stream(camera)
        with streaming(camera) as packets:
            page.open(server.api.url)
            yield server, packets


def rates_fit(state, frames_per_second, kilobytes_per_second):
    frame_bytes = state["host"]["bytes_received"] / state["frames_sent"]
    return (0 < frames_per_second < 1.1 * state["sensor"]["frames_per_second"]
            and 1000 * kilobytes_per_second == pytest.approx(frames_per_second * frame_bytes, 0.2))


@in_both_browsers
def test_it_shows_the_stream_and_steers_scene_light_button_and_faults(page):
    with watched_stream(page) as (server, packets):
        page.wait_for_color("#scene", (192, 0, 0))
        page.wait_for_color("#frame", (192, 0, 0))
        page.wait(lambda: page.texts("#status, #frame-note, #led") == [
            "Streaming", "320 × 240 · 4:2:0 · compressed", "LED on"])
        # A loaded machine streams more slowly, but each frame keeps its size.
        page.wait(lambda: rates_fit(server.api.state(), *map(float, page.texts(".plot b"))))
        page.wait_for_text(".block", " : 1")

        page.choose("#scene-choice", "color-bars")
        page.one("#scene-show").click()
        page.wait_for_color("#scene", (191, 0, 191))
        page.wait_for_color("#frame", (191, 0, 191))
        page.one("#light-level").send_keys(Keys.HOME)
        page.wait_for_color("#frame", (0, 0, 0))
        page.wait_for_color("#scene", (0, 0, 0))
        server.api.post({"light": 0.5})
        page.wait_for_color("#scene", (96, 0, 96))
        page.wait_for_text("#frame-remark", "compensating for the light: exposure and gain are at")
        page.wait_for_color("#frame", (191, 0, 191))
        assert abs(server.api.picture("scene")[240, 329] - (191, 0, 191)).max() < 3

        def button_seen():
            return any(is_sof(data) and data[8] & BUTTON_FLAG for data, *_ in packets)

        assert not button_seen()
        page.one("#snapshot").click()
        page.wait(button_seen)
        page.wait_for_text("#bridge-registers .set", "SNAP_STATUS=1")

        page.choose("#fault-choice", "packet-error")
        page.choose("[name=status]", "EPROTO")
        page.one("[name=count]").send_keys("7")
        page.one("#inject").click()
        page.wait_for_text("#log li", "fault=packet-error phase=end strikes=7")
    assert [packet.status for packet in packets if packet.status] == [EPROTO] * 7


def sample_of(parameter):
    samples = {"time": "20ms", "bridge-register": "0x5f", "register": "0x5e", "bytes": "1, 0x02"}
    if parameter["type"] in ("choice", "flag"):
        return next(choice for choice in parameter.get("choices", ["true", "false"])
                    if choice != parameter.get("default"))
    return samples.get(parameter["type"], str(parameter.get("default", parameter.get("min"))))


def test_every_fault_has_a_form_whose_every_field_the_server_takes(page, tmp_path):
    faults = [fault for fault in json.loads(ovcam("list", "faults", "--json").stdout)
              if "ov511+" in fault["bridges"]]
    with controlled() as server:
        page.open(server.api.url)
        assert page.execute_script(
            "return [...document.querySelector('#fault-choice').options].map((one) => one.value)"
        ) == [fault["name"] for fault in faults]
        pasted = "timeline:\n"
        for fault in faults:
            values = {"count": "2", "for": "1min", "probability": "0.5"} | {
                one["name"]: sample_of(one) for one in fault["parameters"]}
            if fault["name"] == "patch-descriptor":  # not all its parameters go together
                values |= {"descriptor": "endpoint", "offset": "4", "remove": ""}
            assert page.execute_script("""const [name, values] = arguments;
                const choice = document.querySelector("#fault-choice");
                choice.value = name;
                choice.dispatchEvent(new Event("change"));
                const inputs = [...document.querySelectorAll("#fault-fields [name]")];
                for (const input of inputs) {
                    input.value = values[input.name];
                }
                choice.form.dispatchEvent(new Event("input"));
                choice.form.requestSubmit();
                return inputs.map((input) => input.name).sort()""",
                                       fault["name"], values) == sorted(values)
            answer = page.wait(lambda: "".join(page.texts("#fault-error, #fault-done")))
            assert answer == f"Injected {fault['name']}."
            assert set(live_entries(server)[-1]) == {"at", "fault", *filter(values.get, values)}
            pasted += f"  - {page.one('#fault-entry').text}\n"
        (tmp_path / "pasted.yaml").write_text(pasted)
        read = json.loads(ovcam("check", "--print", tmp_path / "pasted.yaml").stdout)["timeline"]
        assert read == [entry | {"at": "attach"} for entry in live_entries(server)]


def test_it_shows_and_steers_the_serial_camera(page):
    with controlled_serial("--scene", "color-bars") as camera:
        page.open(camera.api.url)
        page.wait_for_text("#hints code", f"ovcam capture --from {camera.port}")
        assert "JPEG engine" in page.texts(".block h3") and page.texts(".map th")[0] == "OV528"
        faults = page.one("#fault-choice").text.split()
        assert "slow-sync" in faults and "sccb-nack" in faults and "drop-packets" not in faults
        with Client(camera.port) as client:
            client.sync().jpeg()
            page.wait_for_color("#frame", (191, 0, 191))
            page.wait_for_text("#log li", "name=Get Picture")

            assert client.ask(GET_PICTURE, 1) == 0x0F  # there is no snapshot yet
            page.one("#snapshot").click()
            page.wait_for_text("#log li", "button=press")
            assert client.jpeg(1).startswith(b"\xff\xd8")

            page.choose("#fault-choice", "missing-eoi")
            page.one("#inject").click()
            page.wait_for_text("#active-faults", "missing-eoi")
            assert not client.jpeg().endswith(b"\xff\xd9")
            page.wait_for_text(".block.struck", "missing-eoi")
            page.wait_for_text("#frame-failure", "the last frame is damaged")


def test_it_works_by_keyboard_alone_on_the_chosen_camera(page):
    def press(*keys):
        ActionChains(page).send_keys(*keys).perform()

    def tab_to(selector):
        for _ in range(40):
            press(Keys.TAB)
            if page.execute_script("return document.activeElement.matches(arguments[0])", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    with controlled(cameras=2) as server, Camera(server.port) as first:
        page.open(server.api.url)
        assert page.texts("#status") == ["Attached"] and page.texts("#hints code") == []
        tab_to("#cameras input")
        press(Keys.ARROW_RIGHT)
        page.wait_for_text("#hints code", f"--from 127.0.0.1:{server.port} --busid 1-2")
        tab_to("[name=register]")
        press("CIDD", Keys.ENTER)
        page.wait_for_text("#fault-error", "did you mean 'CID'")
        press(Keys.BACKSPACE, Keys.ENTER)
        page.wait_for_text("#active-faults", "no strike yet")
        assert page.texts(".block.struck") == []
        with Camera(server.port, "1-2") as second:
            assert (status_of(first.read, 0x5F), status_of(second.read, 0x5F)) == (0, EPIPE)
            tab_to("#active-faults button")
            page.wait_for_text("#active-faults", "1 strike")
            page.wait_for_text(".block.struck", "control-stall")
            press(Keys.SPACE)
            page.wait(lambda: page.texts("#active-faults li") == [])
            assert status_of(second.read, 0x5F) == 0
        assert page.execute_script("""return [...document.querySelectorAll("input, select")]
            .filter((one) => one.labels.length === 0 && !one.ariaLabel).length""") == 0


def test_registers_and_events_are_highlighted_and_filtered(page):
    with controlled() as server, Camera(server.port) as camera:
        start_small_stream(camera)
        camera.write(0x30, 2)
        camera.packets(1)
        page.open(server.api.url)
        page.wait_for_text("#mistakes li", "packet-size-mismatch")
        assert page.one("#mistakes").location["y"] < page.one("#log").location["y"]

        assert page.texts(".map .fresh") == []
        camera.write(0x5E, 42)
        page.wait(lambda: page.texts(".map .fresh") == ["0x2a", "USR=42"])
        page.one("#register-filter").send_keys("ce_en")
        page.wait(lambda: page.texts(".map tbody td:first-child") == ["0x78"])
        for spellings, shown in (("0x5F 5Fh 5f 95 0b1011111 bridge.0x5_f Bridge.cid", ["CID"]),
                                 ("sensor.0x12 SENSOR.18 sensor.common-a", ["Common A"]),
                                 ("nix", [])):
            for spelling in spellings.split():
                page.one("#register-filter").send_keys(Keys.CONTROL, "a", Keys.NULL, spelling)
                assert page.texts(".map tbody th") == shown, spelling
        assert page.texts(".map .note") == [
            "No register of the bridge matches.", "No register of the sensor matches."]

        page.one("#log-filter").send_keys("write usr")
        page.wait(lambda: page.texts("#log li span") == ["write ov511+ 0x5e USR = 0x2a (USR=42)"])
        page.one("#log-kinds [value=register]").click()
        page.wait_for_text("#log-note", "No event matches")
        assert page.texts("#mistakes li")


def test_text_from_scenarios_stays_text_and_nothing_comes_from_outside(page, tmp_path):
    markup = "<img src=x id=planted onerror=alert(1)>"
    (tmp_path / f"{markup}.png").write_bytes(b"")
    with controlled(name=f"</script>{markup}", options=["--scene-folder", tmp_path]) as server:
        (tmp_path / f"{markup}.png").write_bytes(server.api.get("/cameras/1-1/scene.png"))
        page.open(server.api.url)
        page.choose("#scene-choice", "A file…")
        page.one("#scene-file").send_keys(markup, Keys.ENTER)
        page.wait_for_text("#scene-error", "<img src=x")
        page.one("#scene-file").send_keys(".png", Keys.ENTER)
        for selector in ("#scenario", "#scene-note", "#log li"):
            page.wait_for_text(selector, markup)
        assert page.execute_script("return document.querySelectorAll('img, #planted').length") == 0
        fetched = page.execute_script(
            "return performance.getEntriesByType('resource').map((entry) => entry.name)")
        assert fetched and all(url.startswith(server.api.url + "api/v1") for url in fetched)


def test_it_reconnects_to_a_new_run(page):
    with controlled(name="first", cameras=2) as server:
        server.api.post({"light": 0.25})
        page.open(server.api.url)
        page.wait_for_text("#log li", "light=0.25")
    page.wait_for_text("#offline", "reconnects by itself")
    with controlled(name="second", scene=RED, port=server.api.port) as server:
        server.api.post({"light": 2})
        page.wait_for_color("#scene", (255, 0, 0))
        page.wait_for_text("#log li", "light=2")
        assert page.texts("#scenario, #offline, #cameras") == ["second"]
        assert len(page.texts("#log li")) == 1


def test_it_asks_for_the_token_or_takes_it_from_the_address(page):
    with controlled(options=["--control-token", "a+b"]) as server:
        page.get(server.api.url)
        page.wait_for_text("#login", "needs its token")
        page.one("#token").send_keys("a+", Keys.ENTER)
        page.wait_for_text("#login-error", "not this server's")
        page.one("#token").send_keys("b", Keys.ENTER)
        page.wait_for_text("#status", "No host")

        page.execute_script("sessionStorage.clear()")
        page.open(server.api.url + "?token=a+b")
        assert page.current_url == server.api.url
        page.one("#snapshot").click()
        page.wait_for_text("#log li", "button=press")


def test_the_replay_downloads(page, tmp_path):
    page.execute_cdp_cmd("Browser.setDownloadBehavior",
                         {"behavior": "allow", "downloadPath": str(tmp_path)})
    replay = tmp_path / "replay-1-1.json"
    with controlled() as server:
        server.api.post({"fault": "sccb-nack"})
        page.open(server.api.url)
        page.one("#download").click()
        page.wait(lambda: replay.exists() and replay.stat().st_size)
    assert "sccb-nack" in ovcam("check", "--print", replay).stdout


def test_it_follows_the_theme_and_fits_a_narrow_window(page):
    def brightness():
        return int(page.one("body").value_of_css_property("background-color")[5:].split(",")[0])

    with controlled(name="a long name " * 20, cameras=30) as server:
        page.open(server.api.url)
        assert brightness() > 200
        for width in (360, 800, 1200):
            page.emulate(width, 800, "dark")
            page.wait(lambda: brightness() < 50)
            assert page.execute_script("""const root = document.documentElement;
                return root.scrollWidth - root.clientWidth""") == 0
        page.one("#theme").click()
        assert brightness() > 200
        page.refresh()
        assert brightness() > 200
        page.execute_script("localStorage.clear()")


@in_both_browsers
def test_polling_leaves_the_users_input_alone_and_answers_stay_in_view(page):
    page.emulate(1280, 800)
    with controlled(cameras=30) as server:
        page.open(server.api.url + "#1-31")
        assert page.texts("#unknown-camera") == ["There is no camera 1-31. This is 1-1."]
        # Answers come late, as from a busy server.
        page.execute_script("""const ask = fetch;
            window.fetch = async (...request) => {
                const reply = await ask(...request);
                await new Promise((done) => setTimeout(done, 40));
                return reply;
            }""")
        page.choose("#scene-choice", "noise")
        page.one("#light-level").send_keys(Keys.ARROW_RIGHT)
        server.api.post({"scene": "solid"})
        keys = ActionChains(page)
        for _ in range(11):
            keys.send_keys(Keys.ARROW_RIGHT).pause(0.03)
        keys.perform()
        page.wait(lambda: len(live_entries(server)) == 13)
        assert server.api.state()["light"]["level"] == 1.6
        assert page.one("#scene-choice").get_attribute("value") == "noise"

        page.choose("#fault-choice", "patch-descriptor")
        page.one("[name=count]").send_keys("many", Keys.ENTER)
        page.wait_for_text("#fault-error", "many")
        page.execute_script("location.hash = '1-2'")
        page.wait(lambda: page.texts("#unknown-camera") == [] and not page.one("#fault-error").text)
        page.one("#inject").click()
        page.wait_for_text("#fault-error", "many")
        assert page.is_in_view("#fault-error") and page.is_in_view("#inject")

        page.choose("#fault-choice", "control-delay")
        page.one("[name=count]").send_keys("3")
        page.execute_script("location.hash = '1-28'")
        page.wait_for_text("#hints code", "--busid 1-28")
        assert page.is_in_view("#cameras label:has(:checked)")
        ActionChains(page).click(page.one("#inject")).pause(0.15).click().perform()
        page.one("#snapshot").click()
        page.wait_for_text("#log li", "button=press")
        assert [entry.get("count") for entry in live_entries(server, "1-28")] == [3, None]
        page.wait_for_text("#active-faults", "control-delay")
        assert all(map(page.is_in_view, ("#fault-done", "#active-faults li", "#clear-all")))


def test_pictures_have_their_own_captions(page):
    with controlled(scene=RED) as server:
        server.api.post({"scene": "color-bars", "fade": "1h"})
        page.open(server.api.url)
        page.wait_for_color("#scene", (192, 0, 0))
        assert page.texts("#scene-note") == ["solid, fading to color-bars (0%)"]
        assert "The fade waits" in page.one("#scene-remark").text
        with Camera(server.port) as camera:
            start_small_stream(camera)
            list(camera.frames(2))
            camera.start_stream(640, 480, compressed=False)
            page.wait_for_text(".block", "640×480")
            page.wait_for_color("#frame", (192, 0, 0))
            caption = page.wait(lambda: page.one("#frame-note").text)
            assert caption == "320 × 240 · 4:2:0 · compressed"


def test_the_hint_to_stream_gives_a_moving_picture(page, tmp_path):
    with controlled(clock="paced") as server:
        page.open(server.api.url)
        hint, = (text for text in page.texts("#hints code") if "--frames" in text)
        with background(*hint.split()[1:], cwd=tmp_path, status=1):
            seen = set()
            page.wait(lambda: seen.add(page.execute_script(
                "return document.querySelector('#frame').toDataURL()")) or len(seen) > 3)
    assert list(tmp_path.iterdir()) == []


def test_a_hung_server_is_noticed_and_forgiven(page):
    with watched_stream(page) as (server, _):
        server.process.send_signal(signal.SIGSTOP)
        try:
            page.wait_for_text("#status", "No answer")
            assert page.texts(".flowing") == [] and page.texts("#offline")
        finally:
            server.process.send_signal(signal.SIGCONT)
        page.wait_for_text("#status", "Streaming")
        assert page.texts("#offline") == []

        page.execute_script("window.ask = fetch; window.fetch = () => Promise.reject(new Error())")
        page.one("#inject").click()
        page.wait_for_text("#fault-error", "did not answer")
        page.wait_for_text("#status", "Disconnected")
        page.execute_script("window.fetch = window.ask")
        page.wait(lambda: page.one("#fault-error").text == "")


def test_a_paused_log_keeps_its_rows_when_it_is_filtered(page):
    strikes = {"at": "attach", "fault": "corrupt-packets"}
    with controlled(strikes) as server, Camera(server.port) as camera:
        start_small_stream(camera)
        camera.packets(64)
        page.open(server.api.url)
        page.one("#log-filter").send_keys("phase=strike")
        row, = page.wait(lambda: page.texts("#log li span"))
        page.one("#log-pause").click()
        camera.packets(64)
        page.wait_for_text("#active-faults", f"{server.api.state()['active_faults'][0]['strikes']}")
        page.one("#log-filter").send_keys(" corrupt")
        assert page.texts("#log li span") == [row]
        page.one("#log-pause").click()
        page.wait(lambda: len(rows := page.texts("#log li span")) == 1 and rows != [row])


def test_it_follows_and_steers_a_kernel_driver(page, tmp_path):
    script = """v4l2-ctl -v width=320,height=240 --stream-mmap >/dev/null 2>&1 &
        read line; kill $!; wait; read line"""
    (tmp_path / "case.json").write_text(json.dumps({"scene": RED}))
    with background("vm", "case.json", "--control", "127.0.0.1:0", "--", "sh", "-c", script,
                    cwd=tmp_path, stdin=subprocess.PIPE) as guest:
        def next_step():
            print(file=guest.process.stdin, flush=True)

        def await_guest(condition):
            found = page.wait(lambda: guest.process.poll() is not None or condition(), patience=900)
            assert guest.process.poll() is None, guest.log()
            return found

        page.open(await_guest(lambda: re.search(r"control on (\S+)", guest.log()))[1])
        await_guest(lambda: page.texts("#status") == ["Streaming"])
        page.wait_for_color("#frame", (192, 0, 0))
        assert page.texts("#frame-note, #mistake-count") == ["320 × 240 · 4:2:0 · compressed"]
        page.wait_for_text("#log li", "write ov511+")

        page.choose("#fault-choice", "drop-eof")
        page.one("[name=count]").send_keys("2", Keys.ENTER)
        page.wait_for_text(".block", "2 discarded")
        next_step()
        page.wait_for_text("#waiting-text", "The stream has stopped")
        assert page.texts("#status") == ["Attached"] and "2 discarded" in page.texts(".block")[-1]
        next_step()
        assert guest.process.wait(900) == 0
