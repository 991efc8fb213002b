"""What a newcomer types first."""

import re


def test_every_command_has_help_whose_examples_use_its_own_options(bedcast):
    commands = re.findall(r"^  ([a-z]+)  ", bedcast.run("--help").stdout, re.MULTILINE)
    assert "settings" in commands
    for command in commands:
        text, examples = bedcast.run(command, "--help").stdout.split("\nExamples:\n")
        calls = re.findall(rf"bedcast {command}\b([^|\n]*)", examples.replace("\\\n", " "))
        assert calls, command
        used = set(re.findall(r" (--[a-z-]+)", " ".join(calls)))
        assert used <= set(re.findall(r"^  (--[a-z-]+)", text, re.MULTILINE)), command


def test_version(bedcast):
    assert re.fullmatch(r"bedcast \d+\.\d+\.\d+\n", bedcast.run("--version").stdout)


def test_a_wrong_command_or_option_is_named(bedcast):
    assert "'forcast'" in bedcast.run("forcast", status=2).stderr
    assert "--verbose" in bedcast.run("settings", "--verbose", status=2).stderr
