"""Sleep and wake, epoch by epoch, against the reference's: a row for each night, and their summaries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations

import numpy as np

from sleepqc.recording import BoolArray, FloatArray, IntArray
from sleepqc.stats.bland_altman import bland_altman
from sleepqc.stats.classification import METRICS, Confusion, Roc, classification, confusion, roc
from sleepqc.stats.repeated import paired_effect, repeated_anova
from sleepqc.stats.sleep import sleep_totals
from sleepqc.validation.reference_data import ReferenceEpochs, inside
from sleepqc.validation.rows import ResultRow, column, grouped, people
from sleepqc.validation.unaided import Candidate, Findings, UnaidedAnalysis
from sleepqc.zone import LocalClock

TOTALS = ("tst_min", "efficiency_percent", "waso_min")
SCORE_BITS = 12  # margins are pooled at this precision, so that memory does not grow with the study
CURVE_POINTS = 200
FAMILIES = {"scorers": ("scorer",), "rescored scorers": ("rescored",), "detectors": ("detector", "vendor")}


@dataclass(frozen=True, eq=False)
class EpochPairs:
    """One night's epochs. Rows are made only when they are written."""

    night: ResultRow
    starts: IntArray
    clock: LocalClock
    columns: dict[str, FloatArray]

    def rows(self) -> Iterator[ResultRow]:
        for time, *values in zip(self.starts.tolist(), *(x.tolist() for x in self.columns.values()), strict=True):
            yield self.night | {"timestamp": self.clock.iso(time)} | dict(zip(self.columns, values, strict=True))


class ScoreCounts:
    """How many epochs of wake and of sleep had each score."""

    def __init__(self) -> None:
        self._levels: FloatArray = np.empty(0)
        self._counts: IntArray = np.empty((2, 0), np.int64)

    def add(self, scores: FloatArray, reference: BoolArray) -> None:
        fraction, exponent = np.frexp(scores)
        scores = np.ldexp(np.round(fraction * 2**SCORE_BITS), exponent - SCORE_BITS)
        levels = np.union1d(self._levels, scores)
        counts = np.zeros((2, len(levels)), np.int64)
        counts[:, np.searchsorted(levels, self._levels)] = self._counts
        np.add.at(counts, (reference.astype(int), np.searchsorted(levels, scores)), 1)
        self._levels, self._counts = levels, counts

    def roc(self) -> Roc:
        return roc(np.tile(self._levels, 2), np.repeat([False, True], len(self._levels)), self._counts.ravel())


class EpochComparison:
    def __init__(self, keep_epochs: bool) -> None:
        self.nights: list[ResultRow] = []
        self.epochs: list[EpochPairs] = []
        self._keep_epochs = keep_epochs
        self._tallies: dict[str, ScoreCounts] = defaultdict(ScoreCounts)

    def add(self, unaided: UnaidedAnalysis, findings: Sequence[Findings], expected: ReferenceEpochs) -> None:
        """Compares one night's epochs. Time off the wrist or outside the data is left out for every method."""
        review, times = unaided.review, expected.middles
        worn = inside(times, [unaided.analysis.span]) & ~inside(times, unaided.analysis.wear.not_worn)
        in_bed = inside(times, [expected.in_bed]) if expected.in_bed else slice(None)
        night = {"recording": review.name, "participant": review.participant, "night": expected.night.isoformat()}
        columns = {"reference": expected.asleep}
        for found in findings:
            name, (called, margin) = found.method.name, found.at(times)
            columns[name] = called = np.where(worn, called, np.nan)
            if margin is not None:
                columns[f"{name}_margin"] = np.where(np.isnan(called), np.nan, margin)
            if not (both := ~np.isnan(called + expected.asleep)).any():
                continue
            scores, reference = (called if margin is None else margin)[both], expected.asleep[both] == 1
            self._tallies[name].add(scores, reference)
            counts = confusion(called[both] == 1, reference)
            row = night | {"method": name, "epoch_s": expected.epoch_s, "epochs": sum(counts), **counts._asdict()}
            row |= asdict(classification(counts)) | {"auc": roc(scores, reference).auc}
            row["auc_from"] = "labels" if margin is None else "score"
            for prefix, labels in (("", called), ("reference_", expected.asleep)):
                totals = sleep_totals(np.where(both, labels, np.nan)[in_bed], expected.epoch_s)
                row |= {prefix + total: getattr(totals, total) for total in TOTALS}
            row["reason"] = row.pop("reason")
            self.nights.append(row)
        if self._keep_epochs:
            self.epochs.append(EpochPairs(night, times - expected.epoch_s // 2, review.clock, columns))

    def summary(self) -> list[ResultRow]:
        """A row for each method: all epochs pooled, and the mean and SD over people. The highest kappa is first."""
        rows = []
        for method, nights in grouped(self.nights, "method").items():
            counts, persons = _pooled(nights), list(_by_person(nights).values())
            row = {"method": method, "nights": len(nights), "people": people(nights), "epochs": sum(counts)}
            row |= counts._asdict() | asdict(classification(counts))
            row |= {"auc": self._tallies[method].roc().auc, "auc_from": nights[0]["auc_from"]}
            for metric in METRICS:
                values = np.array([person[metric] for person in persons if person[metric] is not None])
                row[f"{metric}_mean"] = float(values.mean()) if len(values) else None
                row[f"{metric}_sd"] = float(values.std(ddof=1)) if len(values) > 1 else None
            row["reason"] = row.pop("reason")
            rows.append(row)
        return sorted(rows, key=lambda row: (row["kappa"] is None, -(row["kappa"] or 0), -row["accuracy"]))

    def totals(self) -> Iterator[ResultRow]:
        by_method = grouped(self.nights, "method")
        for method in (row["method"] for row in self.summary()):
            for total in TOTALS:
                nights = with_total(by_method[method], total)
                agreement = bland_altman(column(nights, total), column(nights, f"reference_{total}"))
                yield {"method": method, "variable": total, "people": people(nights), **asdict(agreement)}

    def curves(self) -> Iterator[ResultRow]:
        """The points of each method's ROC curve, thinned to even distances along it."""
        for method, tally in self._tallies.items():
            curve = tally.roc()
            x, y = curve.false_sleep_rate, curve.sensitivity
            if curve.auc is not None:
                for i in np.unique(np.searchsorted(x + y, np.linspace(0, 2, CURVE_POINTS))):
                    yield {"method": method, "false_sleep_rate": float(x[i]), "sensitivity": float(y[i])}


def _pooled(nights: list[ResultRow]) -> Confusion:
    return Confusion(*(sum(night[cell] for night in nights) for cell in Confusion._fields))


def _by_person(nights: list[ResultRow]) -> dict[str, ResultRow]:
    """The metrics of each participant's epochs, from one method's nights."""
    return {person: asdict(classification(_pooled(own))) for person, own in grouped(nights, "participant").items()}


def with_total(nights: list[ResultRow], total: str) -> list[ResultRow]:
    return [night for night in nights if None not in (night[total], night[f"reference_{total}"])]


class Contrasts:
    """Whether methods differ in their epoch metrics. The unit is the participant, as in Panesar et al. (2025)."""

    def __init__(self, nights: list[ResultRow], methods: Iterable[Candidate]) -> None:
        self._metrics = {method: _by_person(own) for method, own in grouped(nights, "method").items()}
        self._people = list(grouped(nights, "participant"))
        judged = [method for method in methods if method.name in self._metrics]
        families = {name: [each.name for each in judged if each.kind in kinds] for name, kinds in FAMILIES.items()}
        self._families = {name: members for name, members in families.items() if members}

    def anova(self) -> Iterator[ResultRow]:
        for family, members in self._families.items():
            for metric in METRICS:
                result = repeated_anova(np.column_stack([self._values(member, metric) for member in members]))
                yield {"family": family, "metric": metric, "methods": len(members), **asdict(result)}

    def effects(self) -> Iterator[ResultRow]:
        """A row for each pair of methods and each metric. Bonferroni's correction is within a family and a metric."""
        scorers, detectors = (self._families.get(name, []) for name in ("scorers", "detectors"))
        families = {name: list(combinations(members, 2)) for name, members in self._families.items()}
        families["rescoring"] = [(f"{scorer}-rescored", scorer) for scorer in scorers]
        families["detectors and scorers"] = [(detector, scorer) for detector in detectors for scorer in scorers]
        for family, pairs in families.items():
            for metric in METRICS:
                for first, second in pairs:
                    effect = paired_effect(self._values(first, metric), self._values(second, metric), len(pairs))
                    yield {"family": family, "metric": metric, "first": first, "second": second, **asdict(effect)}

    def _values(self, method: str, metric: str) -> FloatArray:
        return np.array([self._metrics[method].get(person, {}).get(metric) for person in self._people], np.float64)
