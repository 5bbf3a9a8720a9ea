"""What an import would do with a row, in the words that the command and the dialog share."""

from dataclasses import dataclass
from typing import Literal

from sleepqc.clock import duration_text
from sleepqc.review.labels import NIGHT_STATUS
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

FindingKind = Literal["refused", "conflict", "overruled", "change"]


@dataclass(frozen=True)
class CellChange:
    item: str
    old: str  # in the study now
    new: str


@dataclass(frozen=True)
class Finding:
    line: int
    recording: str
    night: str
    kind: FindingKind
    why: str = ""
    differences: tuple[CellChange, ...] = ()


def differences(before: Night, after: Night, clock: LocalClock, adjudicates: bool) -> tuple[CellChange, ...]:
    old, new = _in_words(before, clock), _in_words(after, clock)
    found = [CellChange(item, old[item] or "none", new[item] or "none") for item in old if old[item] != new[item]]
    return (*found, CellChange("Decision", "first review", "adjudicated")) if adjudicates else tuple(found)


def _in_words(night: Night, clock: LocalClock) -> dict[str, str]:
    return {
        "Sleep": f"{clock.range_text(night.sleep)} ({duration_text(night.sleep.seconds)})" if night.sleep else "",
        "Status": NIGHT_STATUS[night.status].lower(),
        "Reason": night.reason if night.decided else "",
        "In bed": clock.range_text(night.bed) if night.bed else "",
        "Naps": ", ".join(map(clock.range_text, night.naps)),
        "Note": night.note,
    }
