"""The manual's links lead somewhere, and its examples of a new reader and a new detector work."""

import re
import sys
from pathlib import Path
from types import ModuleType

import pytest

from sleepqc.analysis import method
from sleepqc.analysis.pipeline import analyse
from sleepqc.detectors import DETECTORS
from sleepqc.readers import formats, read
from tests.builders import WEEK, at, recording, span

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.fixture
def example(monkeypatch):
    def module(number):
        code = re.findall(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.S)
        monkeypatch.setitem(sys.modules, "example", made := ModuleType("example"))
        exec(code[number], vars(made))
        return made

    return module


def test_the_example_reader_reads_its_device(example, tmp_path, monkeypatch):
    wristo = example(0)
    monkeypatch.setattr(formats, "FORMATS", (formats.Format(wristo.recognises, wristo.read), *formats.FORMATS))
    rows = "".join(f"2024-03-04;12:0{minute};{minute}\n" for minute in range(5))
    (tmp_path / "P01.txt").write_text(f"Wristo log 2\nDay;Clock;Moves\n{rows}")
    found = read(tmp_path / "P01.txt")
    assert (found.device, found.start, found.activity.tolist()) == ("Wristo", at("4 12:00"), [0, 1, 2, 3, 4])


def test_the_example_detector_finds_the_nights_and_gets_a_confidence(example, monkeypatch):
    quiet = example(1).DETECTOR
    monkeypatch.setitem(DETECTORS, "quiet", quiet)
    monkeypatch.setitem(method.DEFAULTS, "quiet", quiet.defaults)
    nights = analyse(recording(), method.Method("quiet")).analysis.sleep
    assert [night.span for night in nights] == [span(*night) for night in WEEK]
    assert all(night.estimate.confidence > 0.5 for night in nights)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading_and_every_page_is_linked():
    broken, linked = [], set()
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            linked.add(path := (page.parent / target).resolve() if target else page)
            if not path.exists() or (anchor and anchor not in anchors(path)):
                broken.append(f"{page.name}: {target}#{anchor}")
    assert broken == []
    assert {*PAGES[1:], *(ROOT / "docs/images").iterdir()} - linked == set()
