"""What every export is made from: the final decisions, measured, and named and dated as the options ask."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import islice

from sleepqc.clock import to_datetime
from sleepqc.review.pairs import disputes
from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.tables.ids import name_key
from sleepqc.text import counted
from sleepqc.variables import Measured, measure
from sleepqc.variables.validity import night_result


@dataclass(frozen=True)
class ExportOptions:
    reviewed_only: bool = False  # only nights that a person has decided
    deidentified: bool = False
    keep_ids: bool = False  # in a de-identified export, the participants' own


@dataclass(frozen=True)
class ExportLabel:
    """What an export calls a recording and its times."""

    review: Review
    recording: str
    participant: str
    first_day: date | None = None  # the participant's study day 1, if study days stand in for dates

    @classmethod
    def of(cls, review: Review) -> "ExportLabel":
        return cls(review, review.name, review.participant)

    def day(self, day: date) -> str | int:
        return (day - self.first_day).days + 1 if self.first_day else day.isoformat()

    def time(self, time: int) -> str:
        """A time as text. If de-identified it has no UTC offset, since that tells the place and the season."""
        if not self.first_day:
            return self.review.clock.iso(time)
        local = to_datetime(self.review.clock.local(time))
        return f"D{self.day(local.date())} {local:%H:%M:%S}"


@dataclass
class ExportSource:
    """What an export or a report reads. None can be made for a viewer who is blinded to a first review."""

    study: Study
    options: ExportOptions = ExportOptions()
    sample: int | None = None  # for a preview: only this many recordings, and only such as are analysed already

    def __post_init__(self) -> None:
        self.study = self.study.unblinded()

    @cached_property
    def reviews(self) -> list[Review]:
        return list(self.study.reviews(analyse=self.sample is None))

    @cached_property
    def labels(self) -> list[ExportLabel]:
        if not self.options.deidentified:
            return list(map(ExportLabel.of, self.reviews))
        return _coded(self.reviews, self.options.keep_ids)

    @cached_property
    def invalid_reasons(self) -> dict[str, dict[date, str]]:
        """Why each night that is not valid is not, by its recording's name and its date."""
        return {review.name: self._invalid_reasons(review) for review in self.reviews}

    def sampled_labels(self) -> Iterator[ExportLabel]:
        """The labels of the recordings to write, which are all of them but in a preview."""
        labels = (label for label in self.labels if self.sample is None or self._shows_something(label.review))
        return islice(labels, self.sample)

    def recordings(self) -> Iterator[tuple[ExportLabel, Measured]]:
        """Each recording's label and variables, one at a time, since each holds its series."""
        for label in self.sampled_labels():
            yield label, measure(self.study, label.review, self.options.reviewed_only)

    def warnings(self) -> list[str]:
        """The warnings about work that is still to do, and about what de-identifying asks of the user."""
        flagged = sum(review.nights_needing_look for review in self.reviews)
        disputed = sum(len(disputes(review)) for review in self.reviews)
        fate = "Such nights are left out." if self.options.reviewed_only else "Such nights have their automatic times."
        lines = [f"Still undecided: {counted(flagged, 'flagged night')}. {fate}"] if flagged else []
        if disputed:
            lines.append(f"Still to adjudicate: {counted(disputed, 'night')}. Until then the first review is final.")
        if unscored := sum(bool(review.analysis and not review.analysis.scorer) for review in self.reviews):
            lines.append(
                f"No scorer suits {counted(unscored, 'recording')}, so there is no sleep time or efficiency for "
                "those nights. The recordings table says why, under scorer."
            )
        if unsuited := sum(review.scorer_gave_way for review in self.reviews):
            lines.append(
                f"The chosen scorer does not suit {counted(unsuited, 'recording')}. The device's usual one is used."
            )
        if self.options.keep_ids and (
            ids := sorted({each.participant for each in self.reviews}, key=lambda i: (-len(i), i))
        ):
            lines.append(f"IDs are kept as they are, such as “{ids[0]}”. Check that none holds a name or a date.")
        elif self.options.deidentified:
            lines.append("To link the codes to participants later, export the key too, and keep it with the study.")
        return lines

    def study_warnings(self) -> list[str]:
        """The warnings about files that cannot be read, and about the study's metadata."""
        problems = (review.problem for review in self.reviews if review.problem)
        return [*problems, *self.study.warnings(map(self.study.outline, self.reviews))]

    def _invalid_reasons(self, review: Review) -> dict[date, str]:
        signals = self.study.signals(review)
        reasons = {night.date: night_result(review, night, signals).invalid_reason for night in review.final_nights}
        return {name: reason for name, reason in reasons.items() if reason}

    def _shows_something(self, review: Review) -> bool:
        return bool(
            review.analysis and (not self.options.reviewed_only or any(night.settled for night in review.final_nights))
        )


def _coded(reviews: list[Review], keep_ids: bool) -> list[ExportLabel]:
    """De-identified labels. A code comes from its participant's first file, so other people's never change it."""

    def start(review: Review) -> date:
        return review.nights[0].date if review.nights else date.max

    visits = defaultdict(list)
    for review in sorted(reviews, key=lambda review: (start(review), review.name)):
        visits[name_key(review.participant)].append(review)
    labels: list[ExportLabel] = []
    taken: set[str] = set()
    for first, *later in visits.values():
        code = first.participant if keep_ids else _hashed(first.sha256.split("+")[0])
        while code in taken:
            code = _hashed(code)
        taken.add(code)
        labels += [ExportLabel(each, f"{code}-{i}", code, start(first)) for i, each in enumerate((first, *later), 1)]
    return sorted(labels, key=lambda label: label.participant)


def _hashed(text: str) -> str:
    return f"S{hashlib.sha256(text.encode()).hexdigest()[:7].upper()}"
