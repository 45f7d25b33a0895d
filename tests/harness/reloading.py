"""A bridge whose file is rewritten while it runs."""

import json
import signal

import yaml


class Reloadable:
    """Change `document`, and then reload."""

    def __init__(self, lab, *chains, flags=(), env=None, **sections):
        self.path = lab.config(*chains, **sections)
        self.document = yaml.safe_load(self.path.read_text())
        self.process = lab.run("--config", self.path, *flags, env=env)

    @property
    def chain(self):
        return self.document["chains"][0]

    def save(self):
        """Whole or not at all, since a reload may be reading it."""
        draft = self.path.with_suffix(".new")
        draft.write_text(json.dumps(self.document))
        draft.replace(self.path)

    def reload(self, client, **expected):
        self.save()
        result = client.command("bridge", "reload")
        assert result == {"status": "ok", "details": {}} | expected, result

    def hang_up(self):
        """Returns once the log says that it has reloaded."""
        before = self.process.log.count(": reloaded ")
        self.save()
        self.process.child.send_signal(signal.SIGHUP)
        self.process.wait_for_log(": reloaded ", before + 1)


def retained(client):
    """What the broker holds, as far as a client that was there all along has seen."""
    with client.arrived:
        latest = {topic: messages[-1].text for topic, messages in client.by_topic.items()}
    fleeting = ("/result", "/stats", "/bridge/event", "/bridge/info", "/bridge/reload", "mark")
    return {
        topic: text
        for topic, text in latest.items()
        if text and not topic.endswith(fleeting) and "/set" not in topic
    }
