"""Measures every figure on docs/accuracy.md, and rewrites that page's tables. Needs ../shared/data.

Run: python benchmarks/accuracy.py
"""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd
from fit_consensus import examples_of, fit, folds_of
from studies import DATA, STUDIES, load_cases

from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import HOUR, MINUTE, Days
from sleepqc.detectors import CONSENSUS, DETECTORS
from sleepqc.detectors.nights import best_overlaps
from sleepqc.review.decisions import Decisions
from sleepqc.review.nights import derive_nights
from sleepqc.study.study import Study
from sleepqc.validation.methods.run import validate
from sleepqc.zone import LocalClock

PAGE = Path(__file__).resolve().parents[1] / "docs" / "accuracy.md"
CLOSE_MIN, WRONG_MIN = 30, 60
ON_COUNTS = [name for name, detector in DETECTORS.items() if not detector.raw_only]


def held_out_models(cases):
    """A model for each household, fitted and calibrated without its fold."""
    examples = [example for case in cases for example in examples_of(case)]
    models = {}
    for fold in folds_of(examples):
        models |= dict.fromkeys(fold, fit([example for example in examples if example.case.household not in fold]))
    return models


def analysed(recording, model, markers=False):
    with patch("sleepqc.detectors.consensus.shipped_model", lambda: model):
        return analyse(recording, markers=markers, detectors=ON_COUNTS).analysis


def errors_min(reported, sleeps):
    """The error at the worse edge of the sleep that overlaps each report most. A night not found is wrong."""
    pairs = zip(reported, best_overlaps(reported, sleeps), strict=True)
    return [max(abs(it.start - own.start), abs(it.end - own.end)) / MINUTE if it else np.inf for own, it in pairs]


def judged(case, analysis, detector=CONSENSUS, reported=None):
    reported = reported or case.reported
    nights = derive_nights(replace(analysis, detector=detector), Decisions(), LocalClock())
    by_sleep = {night.sleep: night for night in nights if night.sleep}
    matched = best_overlaps(reported, list(by_sleep))
    for own, sleep, error in zip(reported, matched, errors_min(reported, list(by_sleep)), strict=True):
        night = by_sleep[sleep] if sleep else None
        yield {
            "study": case.study,
            "method": DETECTORS[detector].label,
            "error": error,
            "confidence": night.confidence if night else 0.0,
            "flagged": bool(night.flags) if night else True,
            "has_alternative": bool(night and (night.other_onset or night.other_offset)),
            "alternative_fits": bool(night and _alternative_fits(night, own)),
        }


def _alternative_fits(night, own):
    edges = ((own.start, night.sleep.start, night.other_onset), (own.end, night.sleep.end, night.other_offset))
    return all(any(time and abs(time - reported) <= CLOSE_MIN * MINUTE for time in times) for reported, *times in edges)


def vendor_rows(case):
    marked = case.recording.intervals
    for error in errors_min(case.reported, marked.rest) if marked else ():
        yield {"study": case.study, "method": "Actiware's rest intervals", "error": error}


def with_presses(recording, times):
    markers = np.zeros(len(recording.activity), dtype=bool)
    markers[np.clip((np.array(times) - recording.start) // recording.epoch_s, 0, len(markers) - 1)] = True
    return replace(recording, markers=markers)


def one_day(recording, reported):
    day = Days().span(Days().name(reported.midpoint))
    first, end = (max((time - recording.start) // recording.epoch_s, 0) for time in (day.start, day.end))
    series = {name: values[first:end] for name, values in vars(recording).items() if isinstance(values, np.ndarray)}
    return replace(recording, start=recording.start + first * recording.epoch_s, **series)


def varied_rows(case, model, rng):
    strays = [rng.integers(night.start - 4 * HOUR, night.end + 4 * HOUR) for night in case.reported]
    trials = {
        "Without light": [(analysed(replace(case.recording, light=None), model), None)],
        "Each day on its own, noon to noon": [
            (analysed(one_day(case.recording, night), model), [night]) for night in case.reported
        ],
        "One simulated stray press a night, and no other": [
            (analysed(with_presses(case.recording, strays), model, markers=True), None)
        ],
    }
    for method, runs in trials.items():
        for analysis, reported in runs:
            yield from (row | {"method": method} for row in judged(case, analysis, reported=reported))


def markdown(header, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows))


def shares_table(table, first):
    rows = []
    for method, nights in table.groupby("method", sort=False):
        errors = [nights.error[nights.study == study] for study in STUDIES]
        pairs = [
            (f"{(e <= CLOSE_MIN).mean():.0%}", f"{(e > WRONG_MIN).mean():.0%}") if len(e) else ("", "") for e in errors
        ]
        rows.append([method, *(cell for pair in pairs for cell in pair)])
    return markdown([first, *(f"{study}: {share}" for study in STUDIES for share in ("close", "wrong"))], rows)


def groups_of(nights):
    return {"Both studies": nights, **dict(list(nights.groupby("study")))}


def curve_table(nights):
    shares = (0.1, 0.2, 0.3, 0.5, 0.7)
    rows = []
    for name, group in groups_of(nights).items():
        wrong = (group.sort_values("confidence", kind="stable").error > WRONG_MIN).to_numpy()
        caught = (wrong[: int(share * len(wrong))].sum() / wrong.sum() for share in shares)
        rows.append([f"{name} ({wrong.sum()} wrong)", *(f"{each:.0%}" for each in caught)])
    return markdown(["Least confident", *(f"{share:.0%}" for share in shares)], rows)


def calibration_table(table):
    bounds = [0, 0.7, 0.85, 0.95, 1.01]
    rows = []
    for low, high in pairwise(bounds):
        band = table[(table.confidence >= low) & (table.confidence < high)]
        cells = [f"{low:.0%} to {min(high, 1):.0%}"]
        for nights in (band[band.method == "Consensus"], band[band.method != "Consensus"]):
            cells += [len(nights), f"{nights.confidence.mean():.0%}", f"{(nights.error <= WRONG_MIN).mean():.0%}"]
        rows.append(cells)
    columns = ["Nights", "Mean confidence", "Not wrong"]
    return markdown(
        ["Confidence", f"Consensus: {columns[0].lower()}", *columns[1:], "Others: nights", *columns[1:]], rows
    )


def review_table(nights):
    rows = []
    for name, group in groups_of(nights).items():
        wrong, bulk = group.error > WRONG_MIN, (group.confidence >= 0.9) & ~group.flagged
        shares = [group.flagged, group.flagged[wrong], bulk, wrong[bulk], group.has_alternative]
        rows.append(
            [name, *(f"{each.mean():.0%}" for each in (*shares, group.alternative_fits[group.error > CLOSE_MIN]))]
        )
    columns = ["Flagged", "Wrong nights flagged", "Accepted in bulk", "Wrong among those", "Offer an alternative"]
    return markdown(["", *columns, "Missed nights that it makes close"], rows)


def psg_table():
    folder = DATA / "raw" / "psg"
    with TemporaryDirectory() as state:
        result = validate(Study(folder, Path(state)), folder, [CONSENSUS, "wacsaw"], ["vanhees"])
    bias = {row["method"]: row["bias"] for row in result.tables["totals_summary"] if row["variable"] == "tst_min"}
    rows = []
    for row in result.tables["epoch_summary"]:
        shares = (f"{row[name]:.0%}" for name in ("accuracy", "sensitivity", "specificity"))
        rows.append(
            [result.methods[row["method"]].label, *shares, f"{row['kappa']:.2f}", f"{bias[row['method']]:+.0f}"]
        )
    asleep = (row["true_sleep"] + row["false_wake"]) / row["epochs"]
    rows.append(["Calling every epoch sleep", f"{asleep:.0%}", "100%", "0%", "0.00", ""])
    return markdown(["Method", "Accuracy", "Sleep found", "Wake found", "Kappa", "Sleep time error (min)"], rows)


def rewrite(tables):
    page = PAGE.read_text(encoding="utf-8")
    for name, table in tables.items():
        page = re.sub(rf"(?<=<!-- {name} -->\n\n)(\|.*\n)*", f"{table}\n", page)
        print(table, end="\n\n")
    PAGE.write_text(page, encoding="utf-8")


def main():
    cases, rng = load_cases(), np.random.default_rng(0)
    models = held_out_models(cases)
    rows, vendor, varied = [], [], []
    for case in cases:
        analysis = analysed(case.recording, models[case.household])
        rows += [row for detector in ON_COUNTS for row in judged(case, analysis, detector)]
        vendor += vendor_rows(case)
        varied += varied_rows(case, models[case.household], rng)
    table = pd.DataFrame(rows)
    own = table[table.method == "Consensus"]
    rewrite(
        {
            "detectors": shares_table(pd.DataFrame(rows + vendor), "Method"),
            "varied": shares_table(pd.DataFrame(varied), "Consensus"),
            "curve": curve_table(own),
            "calibration": calibration_table(table),
            "review": review_table(own),
            "psg": psg_table(),
        }
    )


if __name__ == "__main__":
    main()
