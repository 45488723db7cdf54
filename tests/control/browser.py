"""Headless Chromium on the inspector, and a host that streams while a test works the page."""

import concurrent.futures
import contextlib
import os
import shutil
import threading

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-dev-shm-usage", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Browser(webdriver.Chrome):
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

    def wait(self, condition, what=""):
        return WebDriverWait(self, 60, 0.05, [StaleElementReferenceException]).until(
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

    def script_errors(self):
        """Exceptions and breaches of the page's policy. A refused request is not one."""
        return [entry["message"] for entry in self.get_log("browser")
                if entry["source"] != "network"]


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
