"""Reading NSRR's annotations of a night: XML in which each run of one sleep stage is an event. It has no dates."""

import math
import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from sleepqc.clock import DAY
from sleepqc.errors import UnreadableError
from sleepqc.recording import FloatArray
from sleepqc.tables import limits, source
from sleepqc.validation.references.hypnogram import LONGEST_EPOCH_S, UNSCORED, stage_named

USUAL_EPOCH_S = 30
LONGEST_S = 7 * DAY
MAX_BYTES = 32 * limits.MB  # a night with all its breathing events takes under 1 MB

_ROOT = re.compile(r"<PSGAnnotation\b")
_AS_PROVIDED = "Use the file as NSRR provides it, from annotations-events-nsrr."


def is_nsrr(path: Path) -> bool:
    """Whether the file is NSRR's XML. One that is only named so counts too, so that its fault is reported."""
    name = path.name.lower().removesuffix(".gz")
    if not name.endswith(".xml"):
        return False
    try:
        return name.endswith("nsrr.xml") or any(map(_ROOT.search, source.load(path, head_only=True)))
    except UnreadableError:
        return False


def read_stages(path: Path) -> tuple[int, FloatArray]:
    """The epoch length, and each epoch from the start of the study as 1 asleep, 0 awake or NaN. Raises FileError."""
    with source.naming(path):
        source.check_size(path, MAX_BYTES)
        root = _parse("".join(source.load(path, head_only=False)))
        epoch_s = _seconds(root.findtext("EpochLength", str(USUAL_EPOCH_S)))
        if not (0 < epoch_s <= LONGEST_EPOCH_S and epoch_s.is_integer()):
            raise UnreadableError(f"Its EpochLength is not the seconds of an epoch. {_AS_PROVIDED}")
        events = (each for each in root.iter("ScoredEvent") if "stages" in each.findtext("EventType", "").lower())
        runs = sorted((_run(event, int(epoch_s)) for event in events), key=lambda run: run[:2])
        asleep, done = np.full(max((end for _, end, _ in runs), default=0), np.nan), 0
        for first, end, state in runs:
            if first < done:
                raise UnreadableError(f"Two stages cover second {first * epoch_s:.0f}. {_AS_PROVIDED}")
            asleep[first:end], done = state, end
        if np.isnan(asleep).all():
            raise UnreadableError(UNSCORED)
        return int(epoch_s), asleep


def _parse(text: str) -> Element:
    # Only a DOCTYPE can declare entities to expand or fetch, and NULs could hide one as UTF-16.
    if "<!DOCTYPE" in text or "\0" in text:
        raise UnreadableError(f"The file has a DOCTYPE or binary data, which annotations never have. {_AS_PROVIDED}")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError:
        raise UnreadableError("The XML is damaged or cut off. Download it again.") from None
    if root.tag != "PSGAnnotation":
        raise UnreadableError(f"The XML is not a PSGAnnotation. {_AS_PROVIDED}")
    return root


def _run(event: Element, epoch_s: int) -> tuple[int, int, float]:
    """The [first, end) epochs of a stage, and their state. A stage is written like `Stage 2 sleep|2`."""
    concept = event.findtext("EventConcept", "").strip()
    code = concept.rpartition("|")[2]
    state = math.nan if code.lower() == "unsure" else stage_named(code) if code else None
    if state is None:
        raise UnreadableError(f"“{concept[:40]}” is not a known stage. {_AS_PROVIDED}")
    start, duration = (_seconds(event.findtext(name, "")) for name in ("Start", "Duration"))
    if not (start >= 0 and duration > 0 and start + duration <= LONGEST_S) or start % epoch_s:
        raise UnreadableError(f"A “{concept[:40]}” has no Start and Duration that fit the epochs. {_AS_PROVIDED}")
    return int(start // epoch_s), round((start + duration) / epoch_s), state


def _seconds(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
