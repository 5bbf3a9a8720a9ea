"""What the server sends is what the scripts are checked against."""

import json
import re

import pytest

from sleepqc.dashboard.app import ASSETS
from sleepqc.dashboard.help_dialog import command_rows
from sleepqc.dashboard.recording.view import recording_view
from sleepqc.study.study import Study
from tests.builders import WEEK, decide, march, recording, span, write

PLAIN = {"string": (str,), "number": (int, float), "boolean": (bool,), "null": (type(None),)}


class Declarations:
    """The exported types of a .d.ts file, in as much of TypeScript as ours use."""

    def __init__(self, path):
        text = (ASSETS / path).read_text(encoding="utf-8")
        self.aliases = dict(re.findall(r"^export type (\w+) = (.*?);", text, re.M))
        bodies = re.findall(r"^export interface (\w+) \{(.*?)^\}", text, re.M | re.S)
        self.interfaces = {name: dict(re.findall(r"^  (\w+): (.*?);", body, re.M)) for name, body in bodies}
        self.unmet = set(self.interfaces)

    def faults(self, value, declared, where):
        declared = self.aliases.get(declared, declared)
        if inner := re.fullmatch(r"Record<string, (.*)>|Array<(.*)>|(\w+)\[\]|\[(\w+), \4\]", declared):
            if type(value) is not (dict if inner[1] else list):
                return [f"{where} is no {declared}"]
            items = value.values() if inner[1] else value
            return [fault for item in items for fault in self.faults(item, inner[inner.lastindex], f"{where}[]")]
        if " | " in declared:
            each = [self.faults(value, choice, where) for choice in declared.split(" | ")]
            return each[0] if all(each) else []
        if declared in PLAIN or not isinstance(value, dict):
            return [] if type(value) in PLAIN.get(declared, ()) else [f"{where} is no {declared}"]
        fields = self.interfaces[declared]
        self.unmet.discard(declared)
        return [f"{where}.{name} is on one side only" for name in fields.keys() ^ value.keys()] + [
            fault
            for name in fields.keys() & value.keys()
            for fault in self.faults(value[name], fields[name], f"{where}.{name}")
        ]


@pytest.fixture
def view(tmp_path):
    """A view in which every kind of part occurs."""
    (tmp_path / "sleepqc.toml").write_text('timezone = "Europe/London"')
    write(tmp_path / "P01.csv", recording([*WEEK, ("9 20:45", "9 22:40")]))
    (tmp_path / "diary.csv").write_text("participant,date,onset,offset\nP01,2024-03-05,23:00,07:00\n")
    study = Study(tmp_path)
    decide(study, "P01", "nap", march(5), span=span("5 15:00", "5 16:00"))
    decide(study, "P01", "off_wrist", march(6), span=span("6 15:00", "6 16:00"))
    decide(study, "P01", "no_sleep", march(7))
    review = study.review(study.entries["P01"], analyse=True)
    return json.loads(json.dumps(recording_view(review, study.signals(review))))


def test_the_view_has_the_fields_and_types_that_are_declared(view):
    declarations = Declarations("recording/view.d.ts")
    assert declarations.faults(view, "View", "view") == []
    assert declarations.unmet == set()

    view["nights"][0]["lable"] = view["nights"][0].pop("label")
    view["revision"] = "3"
    assert sorted(declarations.faults(view, "View", "view")) == [
        "view.nights[].label is on one side only",
        "view.nights[].lable is on one side only",
        "view.revision is no number",
    ]


def test_the_commands_have_the_fields_and_types_that_are_declared():
    declarations = Declarations("shared/types.d.ts")
    assert declarations.faults(json.loads(json.dumps(command_rows())), "Command[]", "commands") == []
    assert declarations.unmet == set()
