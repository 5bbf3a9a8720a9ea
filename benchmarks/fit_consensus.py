"""Fits the consensus detector to the wearers' reports, and rewrites its weights.toml. Needs ../shared/data.

Run: python benchmarks/fit_consensus.py
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_softmax
from studies import Case, load_cases

from sleepqc.analysis.pipeline import analyse, detector_input
from sleepqc.clock import HOUR, MINUTE, Span
from sleepqc.detectors.consensus import rough_nights
from sleepqc.detectors.consensus.features import CONSULTED, feature_names
from sleepqc.detectors.consensus.posterior import DOUBT_TERMS, SECTIONS, WEIGHTS_FILE, EdgePosterior, Model, doubt_terms
from sleepqc.detectors.consensus.settings import CONSENSUS
from sleepqc.detectors.nights import best_overlaps

FOLDS = 5
REPORT_SPREAD_MIN = 4  # people are not exact to the minute
EDGE_PENALTY = 0.5
DOUBT_PENALTY = 1.0
STUDY_WEIGHTS = {"Actiwatch": 1, "ActTrust": 2}  # the second has a third as many nights
HEADING = """\
# The consensus detector's weights, written by benchmarks/fit_consensus.py from {nights} nights of {people} adults.
# Each feature has [onset, offset]. docs/methods/consensus.md explains them.
"""


@dataclass(frozen=True, eq=False)
class Example:
    case: Case
    reported: Span
    candidates: dict  # for onset and offset, with and without light; only without if the recording has none to use


def examples_of(case):
    analysis = analyse(case.recording, markers=False, detectors=()).analysis
    proposed = {name: tuple(sleep.span for sleep in analysis.results[name].sleep) for name in CONSULTED}
    inputs = replace(detector_input(case.recording, analysis.wear), proposed=proposed)
    by_light = {}
    for use_light in (False, True):
        rough = rough_nights(inputs, replace(CONSENSUS, use_light=use_light))
        by_light[rough.uses_light] = dict(zip(rough.rests, rough.candidates, strict=True))
    return [
        Example(case, reported, {light: nights[rest] for light, nights in by_light.items()})
        for reported, rest in zip(case.reported, best_overlaps(case.reported, rough.rests), strict=True)
        if rest
    ]


def fit_edge(examples, light, edge):
    """One edge's weights, by penalised likelihood of a softmax over the candidates. A report outside them is unused."""
    longest = 2 * CONSENSUS.reach_min + 1
    examples = [example for example in examples if light in example.candidates]
    features = np.zeros((len(examples), longest, len(feature_names(light))))
    target, possible = np.zeros(features.shape[:2]), np.zeros(features.shape[:2], dtype=bool)
    for i, example in enumerate(examples):
        own, time = example.candidates[light][edge], (example.reported.start, example.reported.end)[edge]
        near = own.possible * np.exp(-0.5 * ((own.times - time) / (REPORT_SPREAD_MIN * MINUTE)) ** 2)
        features[i, : len(near)], possible[i, : len(near)] = own.features, own.possible
        if near.max() > 0.1:
            target[i, : len(near)] = STUDY_WEIGHTS[example.case.study] * near / near.sum()
    worth = target.sum(axis=1)

    def log_chances(weights):
        return log_softmax(np.where(possible, features @ weights, -1e4), axis=1)

    def loss(weights):
        logs = log_chances(weights)
        slope = np.tensordot(worth[:, None] * np.exp(logs) - target, features) + EDGE_PENALTY * weights
        return EDGE_PENALTY * weights @ weights / 2 - (target * logs).sum(), slope

    def curvature(weights):
        chances = np.exp(log_chances(weights))
        means = (chances[:, None] @ features)[:, 0]
        flat = features.reshape(-1, len(weights)) * np.sqrt(worth[:, None] * chances).reshape(-1, 1)
        return flat.T @ flat - (means.T * worth) @ means + EDGE_PENALTY * np.eye(len(weights))

    start = np.zeros(features.shape[2])
    options = {"initial_trust_radius": 10, "gtol": 0.01}
    return minimize(loss, start, jac=True, hess=curvature, method="trust-exact", options=options).x


def fit_edges(examples):
    return {light: np.column_stack([fit_edge(examples, light, edge) for edge in (0, 1)]) for light in SECTIONS}


def folds_of(examples):
    """Sets of households, dealt out in the order of their numbers."""
    households = sorted({example.case.household for example in examples})
    return [set(households[fold::FOLDS]) for fold in range(FOLDS)]


def held_out_doubts(examples):
    """Each household's doubt terms and wrong nights, under edge weights that were fitted without it."""
    rows = []
    for fold in folds_of(examples):
        edges = fit_edges([example for example in examples if example.case.household not in fold])
        for example in (example for example in examples if example.case.household in fold):
            light = max(example.candidates)
            onset, offset = (EdgePosterior.of(example.candidates[light][i], edges[light][:, i]) for i in (0, 1))
            sleep = Span(onset.estimate(CONSENSUS), offset.estimate(CONSENSUS))
            error_s = max(abs(sleep.start - example.reported.start), abs(sleep.end - example.reported.end))
            rows.append((doubt_terms(sleep, onset, offset), error_s > HOUR))
    return np.array([terms for terms, _ in rows]), np.array([wrong for _, wrong in rows])


def fit_doubt(terms, wrong):
    penalties = DOUBT_PENALTY * np.array([term != "constant" for term in DOUBT_TERMS])

    def loss(weights):
        odds = terms @ weights
        value = np.logaddexp(0, odds).sum() - odds[wrong].sum() + penalties @ weights**2 / 2
        return value, (expit(odds) - wrong) @ terms + penalties * weights

    return minimize(loss, np.zeros(len(DOUBT_TERMS)), jac=True).x


def fit(examples):
    return Model(fit_edges(examples), fit_doubt(*held_out_doubts(examples)))


def as_toml(model, examples):
    lines = [HEADING.format(nights=len(examples), people=len({example.case for example in examples}))]
    lines += ["[doubt]", *(f'"{term}" = {weight:.3f}' for term, weight in zip(DOUBT_TERMS, model.doubt, strict=True))]
    for light, section in SECTIONS.items():
        rows = zip(feature_names(light), model.edges[light], strict=True)
        lines += ["", f"[{section}]", *(f'"{name}" = [{onset:.3f}, {offset:.3f}]' for name, (onset, offset) in rows)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    all_examples = [example for case in load_cases() for example in examples_of(case)]
    WEIGHTS_FILE.write_text(as_toml(fit(all_examples), all_examples), encoding="utf-8")
