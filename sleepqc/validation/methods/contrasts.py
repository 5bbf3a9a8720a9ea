"""Whether methods differ in their epoch metrics. The unit is the participant, as in Panesar et al. (2025)."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import combinations

import numpy as np

from sleepqc.recording import FloatArray
from sleepqc.stats.classification import METRICS
from sleepqc.stats.repeated import paired_effect, repeated_anova
from sleepqc.validation.methods.epochs import by_person
from sleepqc.validation.rows import ResultRow, grouped
from sleepqc.validation.unaided import Candidate

FAMILIES = {"scorers": ("scorer",), "rescored scorers": ("rescored",), "detectors": ("detector", "vendor")}


class Contrasts:
    def __init__(self, nights: list[ResultRow], methods: Iterable[Candidate]) -> None:
        self._metrics = {method: by_person(own) for method, own in grouped(nights, "method").items()}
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
