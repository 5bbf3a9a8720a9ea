"""A study's recordings and what is left to do in each, kept so that a large study is not read again for every page."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from sleepqc.errors import SleepQCError
from sleepqc.review.pairs import disputes
from sleepqc.review.queue import WaitingNight, first_night, waiting_nights
from sleepqc.review.render_key import render_key
from sleepqc.review.review import RecordingStatus, Review, per_review
from sleepqc.study.study import Study

QUICK_TO_READ = 200  # recordings


@dataclass(frozen=True)
class Todo:
    participant: str
    status: RecordingStatus
    render_key: str
    revision: int
    nights: tuple[WaitingNight, ...]
    ch_in_doubt: bool
    open_ch_at: date | None  # the night to show it on, if its CH flag is still to be decided
    disputes: tuple[date, ...]


@per_review
def todo_of(review: Review) -> Todo:
    open_ch_at = first_night(review) if review.to_review and review.ch_to_decide else None
    nights, disputed = tuple(waiting_nights(review)), tuple(disputes(review))
    return Todo(
        review.participant,
        review.status,
        render_key(review),
        review.revision,
        nights,
        review.ch_in_doubt,
        open_ch_at,
        disputed,
    )


class ReviewCache:
    """The reviews of all recordings as the log now stands, whoever wrote to it. Only what has changed is read again."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._lock = threading.Lock()
        # By recording and viewer, since one with a second review looks different to different viewers. Each has a
        # stamp of what it was made from, which is None while it lacks its analysis.
        self._kept: dict[tuple[str, str], tuple[Review, object]] = {}

    def fill_ahead(self) -> None:
        """Reads a large study while the browser is still starting."""

        def fill() -> None:
            with suppress(SleepQCError):  # the first page meets it again, and shows it
                self.todos()

        if len(self._study.entries) > QUICK_TO_READ:
            threading.Thread(target=fill, daemon=True).start()

    def todos(self) -> dict[str, Todo]:
        return {review.name: todo_of(review) for review in self.reviews()}

    def reviews(self) -> list[Review]:
        """The same objects as before where nothing has changed, so that `per_review` functions cost nothing."""
        study, viewer = self._study, self._study.viewer
        with self._lock:
            entries, metadata = study.entries, study.metadata
            with study.reading() as transaction:
                common = transaction.revision(None)
                stamps = {
                    name: (entry, transaction.revision(entry), metadata, common) for name, entry in entries.items()
                }
                twice = {name for name, entry in entries.items() if transaction.has_second_review(entry)}
            keys = {name: (name, viewer if name in twice else "") for name in entries}
            changed = [
                entries[name]
                for name, key in keys.items()
                if key not in self._kept or self._kept[key][1] != stamps[name]
            ]
            for review in study.reviews(*changed) if changed else ():
                self._kept[keys[review.name]] = review, stamps[review.name] if review.analysis else None
            return [self._kept[key][0] for key in keys.values()]
