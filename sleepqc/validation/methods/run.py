"""The comparison of a study's detectors and scorers with one reference."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from sleepqc.detectors import DETECTORS
from sleepqc.errors import NotApplicableError, SleepQCError
from sleepqc.review.blinding import blind_notice, is_blind
from sleepqc.review.review import Review
from sleepqc.scorers import SCORERS, USUAL_SCORERS
from sleepqc.scorers.panesar import PANESAR
from sleepqc.study.study import Study
from sleepqc.text import counted
from sleepqc.validation.methods.edges import EdgeComparison
from sleepqc.validation.methods.epochs import Contrasts, EpochComparison, EpochPairs
from sleepqc.validation.reference_data import ReferenceData
from sleepqc.validation.references.choices import ReferenceSource, open_reference
from sleepqc.validation.references.own import NIGHTS_AS_EPOCHS, Reference, Reviewed, Vendor
from sleepqc.validation.rows import ResultRow
from sleepqc.validation.unaided import Candidate, Findings, UnaidedAnalysis

BLIND = "Presses and diaries are hidden from the detectors here, so their times can differ from those you review."
VENDOR = "The vendor's intervals are a baseline. They may have been set from presses, from a diary or by hand."
COLLAPSED = (
    "Epochs of 30 s are collapsed to minutes, as in Panesar et al. (2025). A scorer's two indices are summed before "
    "its threshold, so it finds more wake. A minute of the reference is wake if either half is."
)
ALL_OF_PANESAR = "panesar"  # stands for that paper's scorers


@dataclass(frozen=True, eq=False)
class Validation:
    reference: str  # markers, diary, reviewed, vendor, table or hypnograms
    label: str  # the same in words
    recordings: int  # that have any of the reference
    excluded: int  # recordings left out, since a reviewer excluded them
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
    *,
    collapse: bool = False,
) -> Validation:
    """Compares methods, by default the usual ones, with a reference. `progress` wraps the loop, as tqdm does."""
    methods = _Methods(detectors, scorers)
    reference = open_reference(study, source)
    edges, epochs = EdgeComparison(), EpochComparison(keep_epochs=reference.has_stages)
    recordings = unworn = rejected = 0
    reviews = list(study.reviews())
    blind_to = frozenset(review.name for review in reviews if is_blind(review))
    if blind_to and isinstance(reference, Reviewed):
        reference.caveats.append(notice := blind_notice(len(blind_to)))
        reference.missing = f"No reviewed night is open to you. {notice}"
    excluded = {review.name for review in reviews if review.mark("excluded")}
    for review in progress([each for each in reviews if each.name not in excluded and reference.concerns(each)]):
        try:
            unaided = UnaidedAnalysis(study, review)
            if not (expected := reference.data_for(unaided)):
                continue
            minutes_from = expected.epochs[0].start if collapse and expected.epochs else None
            findings = methods.findings(unaided, minutes_from, baseline=not isinstance(reference, Vendor))
        except SleepQCError as error:
            reference.problems.append(str(error))
            continue
        recordings += 1
        unworn += sum(
            2 * unaided.analysis.wear.not_worn_s(night.span) > night.span.seconds for night in expected.nights
        )
        rejected += _excluded_nights(unaided.review, expected)
        for found in findings:
            if found.nights is not None:
                edges.add(unaided.review, found.method.name, found.nights, expected)
        for night in expected.epochs:
            epochs.add(unaided, findings, night if minutes_from is None else night.collapsed(minutes_from))
    problems = list(dict.fromkeys([*reference.problems, *reference.unused(excluded), *methods.partly_unsuited()]))
    if not recordings:
        raise SleepQCError(_nothing_to_compare(reference, problems, len(excluded)))
    if not (judged := methods.judged):
        raise SleepQCError(" ".join(["None of the chosen methods suits these recordings.", *methods.left_out()[:1]]))
    if unworn:
        reference.caveats.append(
            f"The watch seems to have been off for most of {counted(unworn, 'night')} of the reference. "
            "Such nights are still counted, although no method can be right about them."
        )
    if rejected:
        reference.caveats.append(
            f"Reviewers excluded {counted(rejected, 'night')} of the reference. Such nights are still counted, since "
            "leaving out the hard ones would flatter every method."
        )
    if collapse:
        reference.caveats.append(COLLAPSED)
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
        excluded=len(excluded),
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


def _excluded_nights(review: Review, expected: ReferenceData) -> int:
    excluded = {night.date for night in review.nights if night.status == "excluded" and not night.trimmed}
    return sum(review.days.name(night.span.midpoint) in excluded for night in expected.nights)


def _nothing_to_compare(reference: Reference, problems: list[str], excluded: int) -> str:
    missing = reference.missing
    if excluded:
        missing = f"Nothing is left to compare without {counted(excluded, 'excluded recording')}. {missing}"
    more = f" (And {len(problems) - 1:,} more.)" if problems[1:] else ""
    return f"{missing} {problems[0]}{more}" if problems else missing


class _Methods:
    """Runs the chosen methods, and keeps track of those that apply."""

    def __init__(self, detectors: Collection[str] | None, scorers: Collection[str] | None) -> None:
        self._detectors = _chosen(detectors, DETECTORS, "detector")
        named = [each for name in scorers or () for each in (PANESAR if name == ALL_OF_PANESAR else [name])]
        self._scorers = _chosen(USUAL_SCORERS if scorers is None else named, SCORERS, "scorer")
        self._named = detectors is not None
        self.judged: dict[str, Candidate] = {}
        self._reasons: dict[str, str] = {}
        self._unsuited: dict[str, list[str]] = defaultdict(list)  # the recordings, by method

    def findings(self, unaided: UnaidedAnalysis, minutes_from: int | None, baseline: bool) -> list[Findings]:
        """What each method finds. With `baseline`, the vendor's intervals are judged too."""
        findings = []
        for name in (*self._detectors, *self._scorers):
            try:
                findings += [unaided.detected(name)] if name in self._detectors else unaided.scored(name, minutes_from)
            except NotApplicableError as error:
                self._reasons.setdefault(name, str(error))
                self._unsuited[name].append(unaided.review.name)
        if baseline:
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

    def partly_unsuited(self) -> list[str]:
        """Why one of Panesar et al.'s scorers, which someone has asked for by name, lacks some recordings."""
        return [
            f"{names[0]}: {self._reasons[name]} It leaves out {counted(len(names), 'recording')} in all."
            for name, names in self._unsuited.items()
            if name in PANESAR and name in self.judged
        ]


def _chosen(names: Collection[str] | None, known: Collection[str], kind: str) -> list[str]:
    if unknown := [name for name in names or () if name not in known]:
        raise SleepQCError(f"There is no {kind} called {unknown[0]}. Choose from: {', '.join(known)}.")
    return [name for name in known if names is None or name in names]
