"""Wearers, and what a diary gives them, in the words of `tests.builders`: `5 23:00` is on 5 March 2024."""

from pathlib import PurePosixPath

from sleepqc.clock import Days, Span, from_datetime, to_datetime
from sleepqc.diaries import DiaryBook, Wearer, read_diary
from sleepqc.folder.participants import Participants
from sleepqc.zone import FileStart, local_clock
from tests.builders import at

HEADER = "id,night,onset,wake\n"


def when(text):
    return from_datetime(to_datetime(0).fromisoformat(text)) if "-" in text else at(text)


def wearer(name="P01", start="4 12:00", end="11 12:00", *, recording=None, zone=None, boundary_h=12):
    """Naming the recording makes it one of several visits."""
    span = Span(when(start), when(end))
    clock = local_clock(zone, [], [FileStart(span.start)], span.end)
    return Wearer(recording or f"{name}_week", name, recording is None, span, clock, Days(boundary_h * 3600))


def book_of(folder, texts, date_order=None):
    diaries = {}
    for path, text in ({"diary.csv": texts} if isinstance(texts, str) else texts).items():
        file = folder / PurePosixPath(path).name
        file.write_text(text, encoding="utf-8")
        diaries[path] = read_diary(file)
    return DiaryBook(diaries, Participants().of, date_order)


def said(time):
    return None if time is None else f"{to_datetime(time).day} {to_datetime(time):%H:%M}"


def sleeps(book, who=None, kind="night"):
    return [(said(entry.onset), said(entry.offset)) for entry in book.placed(who or wearer()) if entry.kind == kind]


def edges(book, who=None):
    return [tuple(map(said, entry.times)) for entry in book.placed(who or wearer())]


def only_problem(book, *wearers):
    (line,) = book.problems(wearers or [wearer()])
    return line
