"""One row for each night: its automatic and its corrected times side by side, and its variables."""

from collections.abc import Iterable, Iterator

from sleepqc.clock import MINUTE, Span
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import NAMES, NIGHT, Cell, ExportRow, ExportTable, cells_of, to_csv
from sleepqc.review.nights import Night
from sleepqc.review.pairs import night_pairs
from sleepqc.review.review import Review
from sleepqc.variables import Measured, MeasuredNight
from sleepqc.variables.definition import TEXT, TIME, Variable, variables_of
from sleepqc.variables.dpsleep import DPSleepVariables
from sleepqc.variables.night import DayVariables
from sleepqc.variables.scored import SleepVariables

DATING_FLAGS = ("clock_change", "travel")  # these would tell the date

VARIABLES = (
    *NAMES,
    NIGHT,
    Variable("onset", TIME, "Of the main sleep: the reviewer's, or else the automatic one. Empty if there is none"),
    Variable("offset", TIME, "Its end, which is not part of it"),
    Variable("duration_min", "min", "The sleep period: elapsed time from onset to offset"),
    Variable("auto_onset", TIME, "The detector's; for a decided night, as it was when decided"),
    Variable("auto_offset", TIME, "Likewise"),
    Variable("auto_duration_min", "min", "Likewise"),
    Variable("detector", TEXT, "The one that gave those"),
    Variable("confidence", "0 to 1", "The chance that neither automatic edge is over an hour off"),
    Variable("flags", TEXT, "The night's flags, joined by `;`"),
    Variable(
        "status",
        TEXT,
        "`auto` (nobody has decided), `bulk_accepted` (nobody has looked), `accepted`, `edited`, `no_sleep` or "
        "`excluded`",
    ),
    Variable("reason", TEXT, "Why the night was excluded or changed, or why no sleep was found", private=True),
    Variable("reviewer", TEXT, "Who made the final decision", private=True),
    Variable("note", TEXT, "The night's note", private=True),
    Variable("final_decision", TEXT, "Whose it is: `automatic`, `primary` (the first review) or `adjudicated`"),
    *variables_of(SleepVariables),
    *variables_of(DayVariables),
    Variable("diary_onset", TIME, "The diary's, whatever the night's status"),
    Variable("diary_offset", TIME, "Likewise"),
    *variables_of(DPSleepVariables),
    *(
        variable
        for which in ("first", "second")
        for variable in (
            Variable(
                f"{which}_reviewer", TEXT, f"The {which} reviewer of a night that was decided twice", private=True
            ),
            Variable(f"{which}_status", TEXT, "Their status"),
            Variable(f"{which}_onset", TIME, "Their onset"),
            Variable(f"{which}_offset", TIME, "Their offset"),
        )
    ),
    Variable(
        "reviewers_differ", "1 or 0", "Their verdicts differ, or an edge or the naps' length is beyond the tolerance"
    ),
    Variable("revision", "count", "The recording's logged actions so far. An import knows later edits by it", True),
)


def cells(recordings: Iterable[Measured]) -> Iterator[dict[str, Cell]]:
    """For files that are in no study."""
    return (cells_of(VARIABLES, *row) for row in _rows_of((ExportLabel.of(each.review), each) for each in recordings))


def nights_csv(recordings: Iterable[Measured]) -> bytes:
    return to_csv([each.name for each in VARIABLES], cells(recordings))


def final_decision(review: Review, night: Night) -> str:
    if night.date in review.history.adjudicated and not (night.trimmed or review.mark("excluded")):
        return "adjudicated"
    return "primary" if night.decided else "automatic"


def _rows(source: ExportSource) -> Iterator[tuple[ExportLabel, ExportRow]]:
    return _rows_of(source.recordings())


def _rows_of(recordings: Iterable[tuple[ExportLabel, Measured]]) -> Iterator[tuple[ExportLabel, ExportRow]]:
    return ((label, _row(label, night)) for label, measured in recordings for night in measured.nights)


def _row(label: ExportLabel, measured: MeasuredNight) -> ExportRow:
    review, night = label.review, measured.night
    codes = (flag.code for flag in night.flags if not (label.first_day and flag.code in DATING_FLAGS))
    diary = review.diary_nights.get(night.date)
    return {
        **vars(night),
        **_times("", night.sleep),
        **_times("auto_", night.auto),
        **vars(measured.scored),
        **vars(measured.day),
        **vars(measured.table_1),
        **({"diary_onset": diary.onset, "diary_offset": diary.offset} if diary else {}),
        **_both_reviews(review, night),
        "night": night.date,
        "flags": ";".join(dict.fromkeys(codes)),
        "final_decision": final_decision(review, night),
        "revision": review.revision,
    }


def _both_reviews(review: Review, night: Night) -> ExportRow:
    if not (pair := night_pairs(review).get(night.date)):
        return {}
    row: ExportRow = {"reviewers_differ": pair.differs(review.metadata.settings.tolerance_min * MINUTE)}
    for prefix, each in (("first_", pair.first), ("second_", pair.second)):
        row |= {f"{prefix}reviewer": each.reviewer, f"{prefix}status": each.status, **_times(prefix, each.sleep)}
    return row


def _times(prefix: str, sleep: Span | None) -> ExportRow:
    if not sleep:
        return {}
    return {
        f"{prefix}onset": sleep.start,
        f"{prefix}offset": sleep.end,
        f"{prefix}duration_min": sleep.seconds // MINUTE,
    }


TABLE = ExportTable("nights", "One row a night, including nights without sleep.", VARIABLES, _rows)
