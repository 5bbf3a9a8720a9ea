"""pyActigraphy's sleep diary and its log of times to mask, a file for each recording.

It looks times up among the file's own timestamps, so they are on the device's clock. It includes the end epoch.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from sleepqc.analysis.epochs import ScoredEpochs
from sleepqc.clock import Span, to_datetime
from sleepqc.detectors.nights import joined
from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import to_csv
from sleepqc.exports.tools.recording_export import JOINED, RecordingExport, apart_from, to_write, warnings_of
from sleepqc.tables.own_exports import MARK

DIARY_COLUMNS = ("TYPE", "START", "END")
MASK_COLUMNS = ("Mask", "Start_time", "Stop_time", "Remarks", MARK)
UNFOLDED = ("as at a clock change", "UTC offset changes")  # in a reader's notice


def diaries(source: ExportSource) -> Iterator[tuple[str, bytes]]:
    for each in to_write(source, needs_dates=True):
        rests = [*((span, "NIGHT") for span in each.sleeps), *((span, "NAP") for span in each.naps)]
        # Time that a diary does not list counts as active, and a later row overwrites an earlier one.
        asleep = [span for span, _ in rests]
        masked = joined((span for span, _ in _masked(each)), closer_than_s=1)
        unknown = [(part, "NOWEAR") for span in masked for part in apart_from(span, asleep)]
        rows = (dict(zip(DIARY_COLUMNS, row, strict=True)) for row in _on_epochs(each, [*rests, *unknown]))
        title = f"SUBJECT ID,{each.name},{MARK}\r\n,,\r\n".encode()
        yield f"{each.name}_diary.csv", title + to_csv(DIARY_COLUMNS, rows)


def masks(source: ExportSource) -> Iterator[tuple[str, bytes]]:
    for each in to_write(source, needs_dates=True):
        rows = (
            {"Mask": f"mask_{number:02}", "Start_time": start, "Stop_time": stop, "Remarks": why}
            for number, (why, start, stop) in enumerate(_on_epochs(each, _masked(each)), 1)
        )
        yield f"{each.name}_mask.csv", to_csv(MASK_COLUMNS, rows)


def warnings(source: ExportSource) -> list[str]:
    return warnings_of(source, True, _limits)


def _masked(exported: RecordingExport) -> list[tuple[Span, str]]:
    wear = exported.analysis.wear
    kinds = {"off_wrist": wear.off_wrist, "missing": wear.missing, "trimmed": exported.trimmed}
    return [*((span, kind) for kind, spans in kinds.items() for span in spans), *exported.left_out]


def _on_epochs(exported: RecordingExport, spans: Iterable[tuple[Span, str]]) -> Iterator[tuple[str, str, str]]:
    """Each span's kind, its first epoch and its last."""
    grid = ScoredEpochs(exported.analysis.whole.start, exported.analysis.epoch_s, np.empty(0))
    for span, kind in sorted(spans):
        own = grid.indices(span)
        if own.start < own.stop:
            first, last = (to_datetime(grid.start + index * grid.epoch_s) for index in (own.start, own.stop - 1))
            yield kind, str(first), str(last)


def _limits(exported: RecordingExport) -> Iterator[str]:
    if exported.review.parts:
        yield JOINED
    if any(words in notice for notice in exported.analysis.notices for words in UNFOLDED):
        yield "The file's own timestamps jump at a clock change, and these times stay on the clock of its first row"
