"""What people call a diary's columns. Patterns match a `cells.key`, and the preferred one comes first."""

import re
from collections.abc import Mapping, Sequence

from sleepqc.tables.cells import key

BED_SIDE = ("onset", "lights_out", "in_bed")
WAKE_SIDE = ("offset", "out_of_bed")
TIME_ROLES = BED_SIDE + WAKE_SIDE
ABOUT_PEOPLE = {"age", "sex", "gender", "dob", "dateofbirth", "birthdate"}  # as in a list of participants

TRIED_TO_SLEEP = "(try|tried|trying)(to)?(goto)?sleep"
FINAL_WAKING = "finala?wak(e|eup|ing|ening)"

_TIMES = {
    "in_bed": ("((got|get|went|go)?(in|into|to))bed", "bed(start|in)?"),
    "lights_out": (TRIED_TO_SLEEP, "lights?(out|off)", "sleepattempt"),
    "onset": ("(sleep)?onset", "(fell|fall)?asleep", "sleepstart"),
    "sleep": ("sleep",),
    "offset": (FINAL_WAKING, "(sleep)?offset", "a?w[ao]k(e|ing)(up)?", "awakening", "sleepend"),
    "out_of_bed": ("(got|get)?out(of)?bed", "(got|get)?up", "a?ris(e|ing)", "bed(end|out)", "lights?on"),
    "start": ("start", "begin", "from"),
    "end": ("end", "stop", "to", "until"),
}
_OTHERS = {
    "id": (
        "(participant|subject|patient|subj|ppt?)(id|code|no|nr|number)?",
        "[ps]?id",
        "(study|person|user)id",
        "recording|file(name)?",
    ),
    "record": ("recordid",),
    "night": ("(night|evening)(of|date)?|dateof(night|evening)",),
    "morning": ("morning(of|date)?|dateof(morning|waking)", "(wake(up)?|offset|out(of)?bed)date"),
    "start_date": ("((in)?bed(time)?|onset|start)date",),
    "date": ("(diary|sleep|entry|calendar|todays)?date|datum", "day"),
    "number": ("(night|day)(no|nr|number)",),
    "type": ("(entry|sleep|event|period)?type|kind",),
    "latency": ("(sol|(sleep)?(onset)?latency|sleepdelay|(time|min(ute)?s)to(fall)?a?sleep)(min|mins|minutes)?",),
}
_PATTERNS = {
    **{role: [re.compile(f"(time)?({name})((date)?time|at)?") for name in names] for role, names in _TIMES.items()},
    **{role: [re.compile(name) for name in names] for role, names in _OTHERS.items()},
}
_DURATION = re.compile(r"[(\[]\s*(min(ute)?s?|h|hrs?|hours)\s*[)\]]|^time.?(in.?bed|to.?sleep)$", re.IGNORECASE)
# The Consensus Sleep Diary's questions, perhaps after an item's number, and the names that they come to.
_ITEM = r"^[a-z]{0,8}?\d{0,2}[a-z]?"
_QUESTIONS = {
    re.compile(_ITEM + "whattime(?:didyou|wasyour)(.+?)(?:fortheday|lastnight|thismorning)?$"): r"time\1",
    re.compile(_ITEM + "howlongdidittake(?:you)?tofallasleep(?:lastnight)?(?:in)?(?:min|mins|minutes)?$"): "latency",
}


def columns_of(names: Sequence[str]) -> dict[str, int]:
    """The column that plays each role. `Sleep (min)` and `time in bed` are lengths, not times."""
    keys = [_short_key(name) for name in names]
    columns: dict[str, int] = {}
    for role, patterns in _PATTERNS.items():
        found = (i for pattern in patterns for i, name in enumerate(keys) if pattern.fullmatch(name))
        index = next((i for i in found if role not in _TIMES or not _DURATION.search(names[i])), None)
        if index is not None:
            columns[role] = index
    if "sleep" in columns:
        columns.setdefault("lights_out" if "latency" in columns else "onset", columns.pop("sleep"))
    return columns


def _short_key(name: str) -> str:
    short = key(name)
    for question, meaning in _QUESTIONS.items():
        short = question.sub(meaning, short)
    return short


def has_both_sides(roles: Mapping[str, object]) -> bool:
    return any(role in roles for role in BED_SIDE) and any(role in roles for role in WAKE_SIDE)


def first_of(times: Mapping[str, int], roles: Sequence[str]) -> int | None:
    """The time of the first of the roles that has one."""
    return next((times[role] for role in roles if role in times), None)
