import re
from collections import Counter

from sleepqc.dashboard.app import ASSETS
from sleepqc.dashboard.commands import COMMANDS
from sleepqc.dashboard.help_dialog import command_rows
from sleepqc.review.edits import NIGHT_RULES, RECORDING_RULES


def test_no_key_has_two_commands():
    keys = Counter(key for row in command_rows() for key in row["keys"])
    assert [key for key, commands in keys.items() if commands > 1] == []


def test_every_edit_that_a_row_sends_has_a_rule():
    sent = {each.details.get("command", name) for name, each in COMMANDS.items() if each.sends or each.draws}
    assert sent <= NIGHT_RULES.keys() | RECORDING_RULES.keys()


def test_every_other_key_and_button_has_a_function_and_every_function_a_row():
    scripts = "".join((ASSETS / page / "commands.mjs").read_text(encoding="utf-8") for page in ("recording", "study"))
    tables = "".join(re.findall(r"^const (?:ANYWHERE|ON_\w+) = \{$(.*?)^\};", scripts, re.M | re.S))
    functions = set(re.findall(r"^  (\w+)[:,]", tables, re.M))
    scripted = {
        name for name, each in COMMANDS.items() if (each.keys or each.button) and not (each.sends or each.draws)
    }
    assert scripted <= functions <= COMMANDS.keys()
