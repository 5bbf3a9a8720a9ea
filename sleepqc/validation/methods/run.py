"""The comparison of a study's detectors and scorers with one reference."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from sleepqc.detectors import DETECTORS
from sleepqc.errors import NotApplicableError, SleepQCError
from sleepqc.review.blinding import blind_notice, is_blind
from sleepqc.review.review import Review
from sleepqc.scorers import SCORERS
from sleepqc.study.study import Study
from sleepqc.text import counted
from sleepqc.validation.methods.edges import EdgeComparison
from sleepqc.validation.methods.epochs import Contrasts, EpochComparison, EpochPairs
from sleepqc.validation.references.choices import ReferenceSource, open_reference
from sleepqc.validation.references.own import NIGHTS_AS_EPOCHS, Reference, Reviewed
from sleepqc.validation.rows import ResultRow
from sleepqc.validation.unaided import Candidate, Findings, UnaidedAnalysis

BLIND = "Presses and diaries are hidden from the detectors here, so their times can differ from those you review."
VENDOR = "The vendor's intervals are a baseline. They may have been set from presses, from a diary or by hand."


@dataclass(frozen=True, eq=False)
class Validation:
    reference: str  # markers, diary, reviewed, table or hypnograms
    label: str  # the same in words
    recordings: int  # that have any of the reference
    methods: dict[str, Candidate]
    tables: dict[str, list[ResultRow]]  # docs/validation.md lists them, with their columns
    epochs: list[EpochPairs]  # of hypnograms only
    caveats: list[str]
    epoch_caveat: str
    left_out: list[str]  # methods that apply to no recording, and why
    problems: list[str]  # rows and files that could not be used
    blind_to: frozenset[str]  # the recordings whose first review was hidden from the viewer, and so from all this


def validate(
    study: Study,
    source: ReferenceSource,
    detectors: Collection[str] | None = None,
    scorers: Collection[str] | None = None,
    progress: Callable[[Sequence[Review]], Iterable[Review]] = iter,
) -> Validation:
    """Compares methods, by default all that apply, with a reference. `progress` wraps the loop, as tqdm does."""
    methods = _Methods(detectors, scorers)
    reference = open_reference(study, source)
    edges, epochs = EdgeComparison(), EpochComparison(keep_epochs=reference.has_stages)
    recordings = unworn = 0
    reviews = list(study.reviews())
    blind_to = frozenset(review.name for review in reviews if is_blind(review))
    if blind_to and isinstance(reference, Reviewed):
        reference.caveats.append(notice := blind_notice(len(blind_to)))
        reference.missing = f"No reviewed night is open to you. {notice}"
    for review in progress([review for review in reviews if reference.concerns(review)]):
        try:
            unaided = UnaidedAnalysis(study, review)
            if not (expected := reference.data_for(unaided)):
                continue
            findings = methods.findings(unaided)
        except SleepQCError as error:
            reference.problems.append(str(error))
            continue
        recordings += 1
        unworn += sum(
            2 * unaided.analysis.wear.not_worn_s(night.span) > night.span.seconds for night in expected.nights
        )
        for found in findings:
            if found.nights is not None:
                edges.add(unaided.review, found.method.name, found.nights, expected)
        for night in expected.epochs:
            epochs.add(unaided, findings, night)
    problems = list(dict.fromkeys([*reference.problems, *reference.unused()]))
    if not recordings:
        raise SleepQCError(_nothing_to_compare(reference, problems))
    if not (judged := methods.judged):
        raise SleepQCError(" ".join(["None of the chosen methods suits these recordings.", *methods.left_out()[:1]]))
    if unworn:
        reference.caveats.append(
            f"The watch seems to have been off for most of {counted(unworn, 'night')} of the reference. "
            "Such nights are still counted, although no method can be right about them."
        )
    contrasts = Contrasts(epochs.nights, judged.values())
    tables = {
        "night_summary": edges.night_summary(),
        "edge_summary": edges.edge_summary(),
        "variance": edges.variance(),
        "epoch_summary": epochs.summary(),
        "totals_summary": epochs.totals(),
        "anova": contrasts.anova(),
        "effects": contrasts.effects(),
        "roc": epochs.curves(),
        "edge_pairs": edges.pairs,
        "night_pairs": epochs.nights,
    }
    return Validation(
        reference=reference.name,
        label=reference.label,
        recordings=recordings,
        methods=judged,
        tables={
            name: [row for row in rows if "method" not in row or row["method"] in judged]
            for name, rows in tables.items()
        },
        epochs=epochs.epochs,
        caveats=[BLIND, *reference.caveats] + [VENDOR] * any(method.kind == "vendor" for method in judged.values()),
        epoch_caveat="" if reference.has_stages else NIGHTS_AS_EPOCHS,
        left_out=methods.left_out(),
        problems=problems,
        blind_to=blind_to,
    )


def _nothing_to_compare(reference: Reference, problems: list[str]) -> str:
    more = f" (And {len(problems) - 1:,} more.)" if problems[1:] else ""
    return f"{reference.missing} {problems[0]}{more}" if problems else reference.missing


class _Methods:
    """Runs the chosen methods, and keeps track of those that apply."""

    def __init__(self, detectors: Collection[str] | None, scorers: Collection[str] | None) -> None:
        self._detectors = _chosen(detectors, DETECTORS, "detector")
        self._scorers = _chosen(scorers, SCORERS, "scorer")
        self._named = detectors is not None
        self.judged: dict[str, Candidate] = {}
        self._reasons: dict[str, str] = {}

    def findings(self, unaided: UnaidedAnalysis) -> list[Findings]:
        findings = []
        for name in (*self._detectors, *self._scorers):
            try:
                findings += [unaided.detected(name)] if name in self._detectors else unaided.scored(name)
            except NotApplicableError as error:
                self._reasons.setdefault(name, str(error))
        findings += unaided.vendors()
        for found in findings:
            name = found.method.name
            # One that never finds a night, as CircaCP does not in a single one, is ranked only if it was asked for.
            if found.method.kind != "detector" or found.sleep or self._named:
                self.judged[name] = found.method
            else:
                self._reasons.setdefault(
                    name, f"{found.method.label} found no night. {unaided.analysis.results[name].reason}"
                )
        return findings

    def left_out(self) -> list[str]:
        return [reason for name, reason in self._reasons.items() if name not in self.judged]


def _chosen(names: Collection[str] | None, known: Collection[str], kind: str) -> list[str]:
    if unknown := [name for name in names or () if name not in known]:
        raise SleepQCError(f"There is no {kind} called {unknown[0]}. Choose from: {', '.join(known)}.")
    return [name for name in known if names is None or name in names]
