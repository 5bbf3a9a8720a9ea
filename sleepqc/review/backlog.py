"""What is left to do in each recording of a study, kept so that a large study is not read again for every night."""

import threading
from dataclasses import dataclass
from datetime import date

from sleepqc.review.queue import Waiting, waiting_nights
from sleepqc.review.review import Review, Status
from sleepqc.review.study import Study


@dataclass(frozen=True)
class Todo:
    status: Status
    basis: str
    revision: int
    nights: tuple[Waiting, ...]
    ch_in_doubt: bool
    open_ch_at: date | None  # the night to show it on, if its CH flag is still to be decided
    disputes: tuple[date, ...]

    @classmethod
    def of(cls, review: Review) -> "Todo":
        open_ch_at = review.first_night() if review.to_review and review.ch_flag == "open" else None
        nights = tuple(waiting_nights(review))
        return cls(
            review.status,
            review.basis,
            len(review.history.actions),
            nights,
            review.ch_in_doubt,
            open_ch_at,
            tuple(review.disputes),
        )


class Backlog:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._lock = threading.Lock()
        # By recording and viewer. Only one with a second review looks different to different viewers.
        self._todos: dict[tuple[str, str], Todo] = {}
        self._stamps: dict[tuple[str, str], object] = {}  # what each was made from; none while it lacks its analysis

    def todos(self) -> dict[str, Todo]:
        """By recording, as the log now stands, whoever wrote to it. Only what has changed is read again."""
        with self._lock:
            entries, paperwork = self._study.entries, self._study.paperwork
            with self._study.reading() as ledger:
                common = ledger.revision(None)
                stamps = {name: (entry, ledger.revision(entry), paperwork, common) for name, entry in entries.items()}
                twice = {name for name, entry in entries.items() if ledger.has_second_review(entry)}
            viewer = self._study.viewer()
            keys = {name: (name, viewer if name in twice else "") for name in entries}
            changed = [entries[name] for name, stamp in stamps.items() if self._stamps.get(keys[name]) != stamp]
            for review in self._study.reviews(*changed) if changed else ():
                self._todos[keys[review.name]] = Todo.of(review)
                self._stamps[keys[review.name]] = stamps[review.name] if review.analysis else None
            return {name: self._todos[key] for name, key in keys.items()}
