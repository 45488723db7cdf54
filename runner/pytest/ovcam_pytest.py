"""pytest's fixtures for the cameras of `ovcam run` and `ovcam vm`, through the HTTP API."""

from __future__ import annotations

import contextlib
import json
import os
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from typing import Any

import pytest

PATIENCE = 60.0
POLL_INTERVAL = 0.02


class CameraError(Exception):
    """ovcam refused a request, or what a test waited for did not happen."""


class Camera:
    """One camera of the run. A time is a number of seconds, or a scenario's text such as "2s"."""

    def __init__(self, busid: str) -> None:
        self.busid = busid
        self._url = f"{os.environ['OVCAM_CONTROL']}/api/v1/cameras/{busid}"
        # The API is on this machine, whatever proxy the environment names.
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self._undo: dict[str, Any] = {}
        self._link = f"/dev/ovcam/{busid}"
        self._had_node = os.path.exists(self._link)

    @property
    def device(self) -> str:
        """The video node under `ovcam vm`, a serial camera's port, or else the USB/IP server."""
        if os.path.exists(self._link):
            return os.path.realpath(self._link)
        index = os.environ.get("OVCAM_BUSIDS", self.busid).split().index(self.busid)
        for variable in ("OVCAM_VIDEOS", "OVCAM_SERIALS"):
            if variable in os.environ:
                return os.environ[variable].split()[index]
        return f"{os.environ['OVCAM_HOST']}:{os.environ['OVCAM_PORT']}"

    def state(self) -> dict[str, Any]:
        """What `GET /cameras/BUSID` gives, such as `frames_sent` and `active_faults`."""
        return json.loads(self._request(""))

    def frame(self) -> bytes:
        """The last whole frame that the host got, as a PNG file."""
        return self._request("/frame.png")

    def inject(self, fault: str, *, duration: float | str | None = None, **keys: Any) -> None:
        """Starts a fault now. `duration` is the entry's `for`, and `keys` are its other keys."""
        if "at" in keys:
            raise CameraError("a fault that waits for its `at` would outlive the test; "
                              "call wait_for_frame() or wait_for_time(), and then inject it")
        if duration is not None:
            keys["for"] = _time_text(duration)
        self._post({"fault": fault, **keys})
        self._undo["clear"] = "all"

    def clear(self, fault: str = "all") -> None:
        self._post({"clear": fault})

    @contextlib.contextmanager
    def fault(self, fault: str, **keys: Any) -> Iterator[None]:
        """Keeps a fault active for a `with` block. It takes what inject() does."""
        self.inject(fault, **keys)
        try:
            yield
        finally:
            self.clear(fault)

    def set_scene(self, scene: str | os.PathLike[str] | dict[str, Any],
                  fade: float | str | None = None) -> None:
        """Cuts or fades to a pattern, a file, or a scene with all its keys."""
        before = self._undo.get("scene") or self._present_scene()
        entry = {"scene": os.path.abspath(scene) if isinstance(scene, os.PathLike) else scene}
        self._post(entry if fade is None else {**entry, "fade": _time_text(fade)})
        self._undo["scene"] = before

    def set_light(self, **keys: float) -> None:
        """Sets any of `level`, `temperature` and `flicker`."""
        self._undo.setdefault("light", self.state()["light"])
        self._post({"light": keys})

    def wait_for_frame(self, count: int = 1, timeout: float = PATIENCE) -> None:
        """Returns once the camera has sent `count` more frames."""
        goal = self.state()["frames_sent"] + count
        self._wait(f"send {count} more frames", lambda state: state["frames_sent"] >= goal, timeout)

    def wait_for_time(self, seconds: float, timeout: float = PATIENCE) -> None:
        """Returns after this much more stream time, which passes only while a host streams."""
        goal = self.state()["time_ms"] + 1000 * seconds
        self._wait(f"stream for {seconds} s", lambda state: state["time_ms"] >= goal, timeout)

    def wait_for_device(self, present: bool = True, timeout: float = PATIENCE) -> None:
        """Returns once the camera and its video node are back after an unplug, or have gone."""
        def has_arrived(state: dict[str, Any]) -> bool:
            if not self._had_node:
                return state["plugged_in"] == present
            if not present:
                return not os.path.exists(self._link)
            return state["plugged_in"] and state["attached"] and self._is_node_alive()

        self._wait("come back" if present else "go away", has_arrived, timeout)

    def restore(self) -> None:
        """Undoes this object's faults, scene and light. The fixture calls it after each test."""
        undo, self._undo = self._undo, {}
        for key, value in undo.items():
            self._post({key: value})
        if "clear" in undo:
            self.wait_for_device()

    def _is_node_alive(self) -> bool:
        # The link outlives the driver's device for a moment.
        return os.path.exists(f"/sys/class/video4linux/{os.path.basename(self.device)}/device") \
            and os.path.exists(self._link)

    def _present_scene(self) -> Any:
        scenario = json.loads(self._request("/scenario"))
        cuts = [entry["scene"] for entry in scenario["timeline"] if "scene" in entry]
        return [scenario["scene"], *cuts][min(self.state()["scene"]["cuts"] - 1, len(cuts))]

    def _wait(self, action: str, is_done: Callable[[dict[str, Any]], bool], timeout: float) -> None:
        deadline = time.monotonic() + timeout
        while not is_done(state := self.state()):
            if time.monotonic() >= deadline:
                faults = ", ".join(fault["fault"] for fault in state["active_faults"])
                raise CameraError(
                    f"the camera {self.busid} did not {action} within {timeout:g} s; it is "
                    f"{'' if state['attached'] and state['streaming'] else 'not '}streaming, with "
                    f"{'the faults ' + faults if faults else 'no fault'}")
            time.sleep(POLL_INTERVAL)

    def _post(self, entry: dict[str, Any]) -> None:
        self._request("/events", json.dumps(entry).encode())

    def _request(self, path: str, body: bytes | None = None) -> bytes:
        token = os.environ.get("OVCAM_CONTROL_TOKEN")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        try:
            with self._opener.open(urllib.request.Request(self._url + path, body, headers),
                                   timeout=PATIENCE) as reply:
                return reply.read()
        except urllib.error.HTTPError as error:
            raise CameraError(json.load(error)["error"]) from None


def _time_text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{round(value * 1000)}ms"


@pytest.fixture
def cameras() -> Iterator[list[Camera]]:
    """Every camera of the run, each restored after the test."""
    if "OVCAM_CONTROL" not in os.environ:
        pytest.fail("the camera needs ovcam's HTTP API; add --control 127.0.0.1:0 to `ovcam run` "
                    "or `ovcam vm`", pytrace=False)
    with contextlib.ExitStack() as stack:
        found = [Camera(busid) for busid in os.environ.get("OVCAM_BUSIDS", "1-1").split()]
        for one in found:
            stack.callback(one.restore)
        yield found


@pytest.fixture
def camera(cameras: list[Camera]) -> Camera:
    """The first camera of the run, restored after the test."""
    return cameras[0]
