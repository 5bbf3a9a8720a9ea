"""The key to a de-identified export. It stays with the study."""

from dataclasses import replace

from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import to_csv

COLUMNS = ("recording", "participant", "coded_recording", "coded_participant", "study_day_1")


def export(source: ExportSource) -> list[bytes]:
    labels = replace(source, options=replace(source.options, deidentified=True)).labels
    rows = (
        (
            each.review.name,
            each.review.participant,
            each.recording,
            each.participant,
            str(each.first_day) * bool(each.review.nights),
        )
        for each in labels
    )
    return [to_csv(COLUMNS, (dict(zip(COLUMNS, row, strict=True)) for row in rows))]
