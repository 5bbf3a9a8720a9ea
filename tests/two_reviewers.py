"""A study that Ann reviews first and Ben second."""

import uuid

from sleepqc.review.edits import Edit
from sleepqc.study.study import Study
from tests.builders import WEEK, at, march, recording, write

DAYS = (4, 5, 6, 7)


def four_nights():
    return recording(WEEK[:4], end="8 12:00")


def study_of(folder, *names):
    for name in names:
        write(folder / f"{name}.csv", four_nights())
    study = Study(folder)
    list(study.reviews(analyse=True))
    return study


def act(study, name, who, command, day=None, **details):
    edit = Edit(uuid.uuid4().hex, who, command, march(day) if isinstance(day, int) else day, **details)
    return study.apply(study.entries[name], edit)[0]


def score(study, name, who, day, onset, offset):
    act(study, name, who, "accept", day)
    act(study, name, who, "move", day, edge="onset", time=at(onset))
    act(study, name, who, "move", day, edge="offset", time=at(offset))


def sign_off(study, name, who):
    for day in DAYS:
        if not next(n for n in study.seen_by(who).review(study.entries[name]).nights if n.date.day == day).decided:
            act(study, name, who, "accept", day)
    act(study, name, who, "sign_off")
