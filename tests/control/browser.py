"""Headless browsers on the inspector, and a host that streams while a test works the page."""

import concurrent.futures
import contextlib
import os
import shutil
import threading

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.file_detector import UselessFileDetector
from selenium.webdriver.support.ui import Select, WebDriverWait

from marionette import Marionette

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-dev-shm-usage", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Page:
    """What the tests do with either browser."""

    def open(self, url):
        self.get(url)
        self.wait_for_text("#bridge-registers", "Fields")

    def one(self, selector):
        return self.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """Of the elements that are shown."""
        return self.execute_script("""return [...document.querySelectorAll(arguments[0])]
            .filter((one) => one.checkVisibility()).map((one) => one.innerText)""", selector)

    def choose(self, selector, value):
        Select(self.one(selector)).select_by_visible_text(value)

    def wait(self, condition, what="", patience=60):
        return WebDriverWait(self, patience, 0.05, [StaleElementReferenceException]).until(
            lambda _: condition(), what)

    def wait_for_text(self, selector, words):
        self.wait(lambda: any(words in text for text in self.texts(selector)),
                  f"{selector} never said {words!r}")

    def wait_for_color(self, canvas, color):
        """At the middle of the canvas."""
        def matches():
            seen = self.execute_script("""const canvas = arguments[0];
                return [...canvas.getContext("2d")
                    .getImageData(canvas.width / 2 + 9, canvas.height / 2, 1, 1).data]""",
                                       self.one(canvas))
            return all(abs(a - b) < 25 for a, b in zip(seen, (*color, 255)))
        self.wait(matches, f"{canvas} never showed {color}")

    def is_in_view(self, selector):
        """Whether a click on any corner of it would reach it, at the top of the page."""
        return self.execute_script("""const one = document.querySelector(arguments[0]);
            scrollTo(0, 0);
            const {left, top, right, bottom} = one.getBoundingClientRect();
            return [[left + 6, top + 6], [right - 6, bottom - 6]]
                .every((place) => one.contains(document.elementFromPoint(...place)))""", selector)


class Chromium(Page, webdriver.Chrome):
    def __init__(self):
        programs = [shutil.which(name) for name in ("chromium", "chromedriver")]
        assert all(programs), "install chromium and chromium-driver"
        options = webdriver.ChromeOptions()
        options.binary_location = programs[0]
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        super().__init__(service=Service(programs[1]), options=options)
        self.emulate()

    def emulate(self, width=1440, height=1000, scheme="light"):
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def script_errors(self):
        """Exceptions and breaches of the page's policy. A refused request is not one."""
        return [entry["message"] for entry in self.get_log("browser")
                if entry["source"] != "network"]


class Firefox(Page, webdriver.Remote):
    def __init__(self):
        super().__init__(Marionette(), options=webdriver.FirefoxOptions(),
                         file_detector=UselessFileDetector())
        self.emulate()

    def emulate(self, width=1440, height=1000):
        frame = self.execute_script("return [outerWidth - innerWidth, outerHeight - innerHeight]")
        self.set_window_size(width + frame[0], height + frame[1])

    def open(self, url):
        super().open(url)
        self.execute_script("""window.errors = [];
            for (const kind of ["error", "unhandledrejection", "securitypolicyviolation"]) {
                addEventListener(kind, (event) => errors.push(`${kind} ${event.message}`));
            }""")

    def script_errors(self):
        """Since the page was opened."""
        return self.execute_script("return window.errors")


@contextlib.contextmanager
def streaming(camera):
    """Gives the list of packets, which grows during the block."""
    packets, done = [], threading.Event()

    def read():
        while not done.is_set():
            packets.extend(camera.packets(32))

    with concurrent.futures.ThreadPoolExecutor() as pool:
        reader = pool.submit(read)
        try:
            yield packets
        finally:
            done.set()
        reader.result()
