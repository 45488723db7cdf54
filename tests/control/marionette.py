"""Lets Selenium drive Firefox through Marionette, its own port, since Debian has no geckodriver."""

import json
import pathlib
import shutil
import socket
import subprocess
import tempfile

from program import wait_until

# Firefox reaches nothing but loopback.
PREFERENCES = {
    "marionette.port": 0, "network.dns.disabled": True, "network.trr.mode": 5,
    "network.proxy.type": 0, "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False, "app.normandy.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False, "dom.push.connection.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False, "fission.autostart": False,
}
# Selenium's names for the commands that the tests use.
COMMANDS = {
    "newSession": "NewSession", "get": "Navigate", "getCurrentUrl": "GetCurrentURL",
    "refresh": "Refresh", "findElement": "FindElement", "findChildElements": "FindElements",
    "clickElement": "ElementClick", "sendKeysToElement": "ElementSendKeys",
    "getElementText": "GetElementText", "getElementTagName": "GetElementTagName",
    "getElementAttribute": "GetElementAttribute", "isElementSelected": "IsElementSelected",
    "isElementEnabled": "IsElementEnabled", "w3cExecuteScript": "ExecuteScript",
    "actions": "PerformActions", "setWindowRect": "SetWindowRect",
}


class Marionette:
    """A headless Firefox, as a command executor."""

    def __init__(self):
        program = shutil.which("firefox-esr") or shutil.which("firefox")
        assert program, "install firefox-esr"
        self._home = tempfile.TemporaryDirectory()
        profile = pathlib.Path(self._home.name)
        (profile / "user.js").write_text("".join(
            f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items()))
        self._process = subprocess.Popen(
            [program, "--headless", "--marionette", "--no-remote", "--profile", profile],
            env={"HOME": str(profile), "PATH": "/usr/bin:/bin"})
        try:
            port = profile / "MarionetteActivePort"
            wait_until(lambda: port.exists() and port.read_text())
            self._socket = socket.create_connection(("127.0.0.1", int(port.read_text())), 120)
            self._stream = self._socket.makefile("rb")
            self._receive()
        except BaseException:
            self._process.kill()
            raise

    def _receive(self):
        length = b"".join(iter(lambda: self._stream.read(1).strip(b":"), b""))
        return json.loads(self._stream.read(int(length)))

    def execute(self, command, parameters):
        if command == "quit":
            return {}
        if command == "findChildElements":
            parameters["element"] = parameters.pop("id")
        if command == "newSession":
            parameters = {}
        message = json.dumps([0, 1, f"WebDriver:{COMMANDS[command]}", parameters]).encode()
        self._socket.sendall(b"%d:%s" % (len(message), message))
        _, _, error, result = self._receive()
        if error:
            return {"status": 500, "value": json.dumps({"value": error})}
        return result if isinstance(result, dict) and "value" in result else {"value": result}

    def close(self):
        self._stream.close()
        self._socket.close()
        self._process.terminate()
        self._process.wait(60)
        self._home.cleanup()
