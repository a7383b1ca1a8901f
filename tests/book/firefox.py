"""Firefox, driven by its own Marionette protocol. Playwright drives only a patched build."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

from browsing import give_up

PREFERENCES = {
    # Firefox picks a free port, and writes it in the profile.
    "marionette.port": 0,
    # It looks up no name, and starts none of its own traffic.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "extensions.update.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.update.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "toolkit.telemetry.enabled": False,
    "dom.push.connection.enabled": False,
}
ENVIRONMENT = {"MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1", "MOZ_CRASHREPORTER_DISABLE": "1"}
PATIENCE = 120


class Session:
    """Each message is its length, a colon and JSON."""

    def __init__(self, stream):
        self.stream = stream
        self.receive()
        self.send("NewSession")

    def receive(self):
        length = b""
        while (digit := self.stream.read(1)).isdigit():
            length += digit
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        *_, error, result = self.receive()
        assert not error, error
        return result.get("value")

    def find(self, selector):
        (element,) = self.send("FindElement", using="css selector", value=selector).values()
        return element

    def type(self, selector, keys):
        self.send("ElementSendKeys", id=self.find(selector), text=keys)

    def text(self, selector):
        return self.send("GetElementProperty", id=self.find(selector), name="textContent")


def port_of(process, profile):
    announced = profile / "MarionetteActivePort"
    for _ in range(10 * PATIENCE):
        if announced.exists() and (port := announced.read_text()):
            return int(port)
        assert process.poll() is None, "Firefox has quit"
        time.sleep(0.1)
    raise TimeoutError("Firefox has not started")


@contextmanager
def firefox(profile):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if not program:
        give_up("no Firefox on the PATH")
    lines = [f'user_pref("{name}", {json.dumps(value)});' for name, value in PREFERENCES.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, env=os.environ | ENVIRONMENT) as process:
        try:
            place = ("127.0.0.1", port_of(process, profile))
            with socket.create_connection(place, PATIENCE) as link, link.makefile("rwb") as stream:
                yield Session(stream)
        finally:
            process.terminate()
