"""promtool accepts the metrics and the alert rules, and the rules fire on those metrics."""

import re

import yaml

from harness import installs
from harness.process import ROOT, free_port, http_fetch, run

RULES = ROOT / "config/prometheus-alerts.yaml"
NAME = 'Café "A" \\ {x}'


def metrics_of_a_troubled_site(lab):
    port = free_port()
    displays = [{"id": 1, "model": "dk-ts", "name": NAME}, {"id": 2, "model": "dk-ts"}]
    sections = {"http": {"listen": f"127.0.0.1:{port}"}}
    sections["storage"] = {"file": str(lab.folder / "missing" / "site.db")}
    polls = {"normal": "1s"}
    client, simulator, _ = lab.up("1-2=dk-ts", displays=displays, poll=polls, sections=sections)
    simulator.do("set 1 temperature 84")
    simulator.do("set 2 signal no_signal")
    client.wait_state("lobby/001", problem="overheating")
    client.wait_state("lobby/002", problem="no_signal")
    return http_fetch(port, "metrics")


def alert(name, severity, summary, **labels):
    fired = {"exp_labels": labels | {"severity": severity}, "exp_annotations": {"summary": summary}}
    return {"eval_time": "5m", "alertname": name, "exp_alerts": [fired]}


def test_promtool_accepts_the_metrics_and_each_rule_fires(lab):
    page = metrics_of_a_troubled_site(lab)
    assert "temperature_celsius{" in page
    run(installs.promtool(), "check", "metrics", input=page)
    run(installs.promtool(), "check", "rules", RULES)

    series = re.findall(r"^(sicp2mqtt_problem{.*}) 1$", page, re.MULTILINE)
    inputs = [{"series": each, "values": "1+0x5"} for each in series]
    inputs.append({"series": 'up{job="sicp2mqtt",instance="b"}', "values": "0+0x5"})
    hot = {"kind": "overheating", "path": "lobby/001", "chain": "lobby", "id": "001"}
    dark = {"kind": "no_signal", "path": "lobby/002", "chain": "lobby", "id": "002"}
    down = "The bridge at b does not answer, so no problem is reported"
    alerts = [
        alert("DisplayCriticalProblem", "critical", f"{NAME}: overheating", **hot),
        alert("DisplayProblem", "warning", "Lobby display 2: no_signal", **dark),
        alert("DisplayBridgeDown", "critical", down, job="sicp2mqtt", instance="b"),
    ]
    alerts[0]["exp_alerts"][0]["exp_labels"]["name"] = NAME
    alerts[1]["exp_alerts"][0]["exp_labels"]["name"] = "Lobby display 2"
    bridge = {"kind": "storage_failed", "path": "bridge"}
    storage = alert("DisplayProblem", "warning", "bridge: storage_failed", **bridge)
    alerts[1]["exp_alerts"] += storage["exp_alerts"]
    cases = lab.path("cases", ".yaml")
    test = {"interval": "1m", "input_series": inputs, "alert_rule_test": alerts}
    cases.write_text(yaml.safe_dump({"rule_files": [str(RULES)], "tests": [test]}))
    run(installs.promtool(), "test", "rules", cases)
