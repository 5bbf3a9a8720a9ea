"""A study's recordings and what is left to do in each, kept so that a large study is not read again for every page."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from sleepqc.errors import SleepQCError
from sleepqc.review.queue import WaitingNight, waiting_nights
from sleepqc.review.review import RecordingStatus, Review
from sleepqc.study.study import Study

T = TypeVar("T")

QUICK_TO_READ = 200  # recordings


@dataclass(frozen=True)
class Todo:
    status: RecordingStatus
    render_key: str
    revision: int
    nights: tuple[WaitingNight, ...]
    ch_in_doubt: bool
    open_ch_at: date | None  # the night to show it on, if its CH flag is still to be decided
    disputes: tuple[date, ...]

    @classmethod
    def of(cls, review: Review) -> "Todo":
        open_ch_at = review.first_night() if review.to_review and review.ch_flag == "open" else None
        nights = tuple(waiting_nights(review))
        return cls(
            review.status,
            review.render_key,
            review.revision,
            nights,
            review.ch_in_doubt,
            open_ch_at,
            tuple(review.disputes),
        )


@dataclass
class _Kept:
    review: Review
    stamp: object  # what it was made from; None while it lacks its analysis
    derived: dict[Callable[[Review], Any], Any] = field(default_factory=dict)


class ReviewCache:
    """Every answer is as the log now stands, whoever wrote to it. Only what has changed is read again."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._lock = threading.Lock()
        # By recording and viewer. Only one with a second review looks different to different viewers.
        self._kept: dict[tuple[str, str], _Kept] = {}

    def fill_ahead(self) -> None:
        """Reads a large study while the browser is still starting."""

        def fill() -> None:
            with suppress(SleepQCError):  # the first page meets it again, and shows it
                self.each(Todo.of, viewer="")

        if len(self._study.entries) > QUICK_TO_READ:
            threading.Thread(target=fill, daemon=True).start()

    def todos(self) -> dict[str, Todo]:
        return self.each(Todo.of)

    def reviews(self, viewer: str | None = None) -> list[Review]:
        return [kept.review for kept in self._current(viewer)]

    def each(self, derive: Callable[[Review], T], viewer: str | None = None) -> dict[str, T]:
        """By recording. `derive` must be the same function each time, and depend on nothing but its review."""
        current = self._current(viewer)
        for kept in current:
            if derive not in kept.derived:
                kept.derived[derive] = derive(kept.review)
        return {kept.review.name: kept.derived[derive] for kept in current}

    def _current(self, viewer: str | None) -> list[_Kept]:
        viewer = self._study.viewer() if viewer is None else viewer
        with self._lock:
            entries, metadata = self._study.entries, self._study.metadata
            with self._study.reading() as transaction:
                common = transaction.revision(None)
                stamps = {
                    name: (entry, transaction.revision(entry), metadata, common) for name, entry in entries.items()
                }
                twice = {name for name, entry in entries.items() if transaction.has_second_review(entry)}
            keys = {name: (name, viewer if name in twice else "") for name in entries}
            changed = [
                entries[name]
                for name, key in keys.items()
                if key not in self._kept or self._kept[key].stamp != stamps[name]
            ]
            for review in self._study.reviews(*changed, viewer=viewer) if changed else ():
                self._kept[keys[review.name]] = _Kept(review, stamps[review.name] if review.analysis else None)
            return [self._kept[key] for key in keys.values()]
