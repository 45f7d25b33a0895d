"""What people really send, by each way that a value can come."""

from harness.process import cli

TWO_MEANINGS = [
    ("+5", "send +5 to volume_step"),
    ("-5", "send -5 to volume_step"),
    ("UP", "volume_step"),
    ("0.29", "send 29"),
]


def test_a_value_with_two_meanings_changes_nothing(lab):
    client, simulator, _ = lab.up("1=dk-ts", sections={"groups": [{"name": "g", "displays": 1}]})
    for device in ("lobby/001", "group/g"):
        for text, advice in TWO_MEANINGS:
            commands = [
                ("set/volume", text),
                ("set/volume", f'"{text}"'),
                ("set", {"volume": text}),
            ]
            if text != "UP":
                commands.append(("set", f'{{"volume":{text}}}'))
            for verb, payload in commands:
                result = client.command(device, verb, payload)
                expected = '{"volume_step":5}' if payload == '{"volume":+5}' else advice
                assert result["status"] == "invalid" and expected in result["error"], result
        for text in ("1,000", "1.000"):
            assert "send 1000" in client.command(device, "set/ambient_max", text)["error"]
    assert simulator.writes() == []


def test_a_value_with_one_meaning_is_taken(lab):
    client, simulator, _ = lab.up("1=sirius")
    assert client.command("lobby/001", "set/volume", "40%")["status"] == "ok"
    client.set("lobby/001", volume=0.29 * 100, on_time="7:30 PM", off_time="07:30:00.000")
    client.wait_state("lobby/001", volume=29, on_time="19:30:00", off_time="07:30:00")
    assert simulator.writes()[:2] == ["001VOLW0400", "001VOLW0290"]


def test_the_command_line_reads_values_alike(lab):
    simulator = lab.simulator("1=dk-ts")
    set_volume = ["set", "--port", simulator.port, "--model", "dk-ts", "1", "volume"]
    for text, advice in TWO_MEANINGS:
        assert advice in cli(*set_volume, text, status=2).stderr
    cli(*set_volume, "40%")
    assert simulator.writes() == ["001VOLW0400"]
