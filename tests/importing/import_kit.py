"""Correcting an exported table as a user would, and importing it."""

import csv

from sleepqc.importing.preview import apply, preview
from sleepqc.study.study import Study
from tests.builders import WEEK, exported, recording, write

DECIDED = ("night", "onset", "offset", "status", "reason", "note", "in_bed", "out_of_bed", "nap_times")


def four_nights():
    return recording(WEEK[:4], end="8 12:00")


def study_in(folder, *names, source=None, zone=None):
    for name in names or ["P01"]:
        write(folder / "study" / f"{name}.csv", source or four_nights())
    study = Study(folder / "study")
    if zone:
        study.change_settings(timezone=zone)
    return study


def corrected(rows, changes=None, columns=None):
    """`changes` are by the night's day of the month."""
    changed = [row | (changes or {}).get(int(row["night"][-2:]), {}) for row in rows]
    return [{column: row[column] for column in columns or row} for row in changed]


def saved(study, rows, encoding="utf-8", **dialect):
    path = study.root.parent / "fixed.csv"
    with path.open("w", newline="", encoding=encoding, errors="replace") as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return path


def previewed(study, rows, overruled=(), reviewer="Ida", **how):
    return preview(study, saved(study, rows, **how), reviewer, overruled)


def imported(study, rows, **how):
    apply(study, found := previewed(study, rows, **how))
    return found


def told(found):
    return [(each.night, each.kind, *(f"{d.old} > {d.new}" for d in each.differences)) for each in found.findings]


def only_why(found, kind):
    (finding,) = found.findings
    assert (finding.kind, found.planned) == (kind, [])
    return finding.why


def nights(study):
    return corrected(exported(study), columns=DECIDED)
