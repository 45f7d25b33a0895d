"""The example flow, unchanged, in the real Node-RED."""

import json
import shutil
from datetime import datetime, timedelta, timezone

from harness import installs
from harness.process import ROOT, free_port, http_fetch, wait_until

# So that the flow needs no change, every connection leads to the test's broker, and Node-RED's
# clock is moved to just before the evening schedule.
SETTINGS = """
const {{Socket}} = require("net"), connect = Socket.prototype.connect;
Socket.prototype.connect = function () {{ return connect.call(this, {broker}, "127.0.0.1"); }};
const RealDate = Date, shift = {shift};
globalThis.Date = class extends RealDate {{
    constructor(...given) {{ super(...(given.length ? given : [RealDate.now() + shift])); }}
    static now() {{ return RealDate.now() + shift; }}
    static [Symbol.hasInstance](value) {{ return value instanceof RealDate; }}
}};
module.exports = {{uiHost: "127.0.0.1", uiPort: {port}, credentialSecret: false,
    telemetry: {{enabled: false}}, externalModules: {{palette: {{allowInstall: false}}}}}};
"""


def test_the_example_flow(lab):
    client, simulator, _ = lab.up("1-2=dk-ts")
    script, port, folder = installs.node_red(), free_port(), lab.folder / "node-red"
    folder.mkdir()
    flow = shutil.copy(ROOT / "config/node-red/flow.json", folder)
    now = datetime.now(timezone.utc)
    shift = now.replace(hour=18, minute=0, second=0) - timedelta(seconds=25) - now
    settings = SETTINGS.format(
        port=port, broker=lab.broker_port, shift=shift.total_seconds() * 1000
    )
    (folder / "settings.js").write_text(settings)
    env = {"TZ": "UTC"}
    node_red = lab.start("node-red", "node", script, "--userDir", folder, flow, env=env)
    node_red.wait_for_log("Connected to broker")

    def remembered(name):
        kept = json.loads(http_fetch(port, "context/flow/sicp2mqtt"))["memory"].get(
            "displays", {"msg": "{}"}
        )
        return json.loads(kept["msg"]).get(name, {})

    wait_until(lambda: remembered("lobby/002").get("source") == "HDMI1")
    client.command("lobby/002", "set", {"volume": 101, "request_id": "somebody else's"})
    http_fetch(port, "inject/present", "POST")
    node_red.wait_for_log("[debug:Succeeded]")
    assert client.results("lobby/001")[-1]["request_id"] in node_red.log
    assert "Failed" not in node_red.log and simulator.do("get 1 source") == "HDMI2"
    wait_until(lambda: remembered("lobby/001")["source"] == "HDMI2")

    simulator.do("force 1 MIN ERROR")
    http_fetch(port, "inject/present", "POST")
    node_red.wait_for_log("[debug:Failed] lobby/001, source: the display answered ERROR")

    wait_until(lambda: "000PWRWOFF0" in simulator.writes(), 60)
    http_fetch(port, "inject/morning", "POST")
    wait_until(lambda: "000PWRW-ON0" in simulator.writes())
    assert "[error]" not in node_red.log and "missing types" not in node_red.log
