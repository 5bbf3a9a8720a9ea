"""The references that a study holds itself: presses, diaries, reviewed nights and the vendor's intervals."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Set
from datetime import date

from sleepqc.detectors import DETECTORS
from sleepqc.detectors.nights import longest_of_each_day
from sleepqc.review.blinding import is_blind
from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.validation.reference_data import ReferenceData, ReferenceEdges
from sleepqc.validation.references import presses
from sleepqc.validation.unaided import UnaidedAnalysis

SELF_REPORT = "Self-reports have errors of their own and leave out some nights, so full agreement is out of reach."
NO_ZONE = (
    "The study has no time zone, so the reference's times are taken as on each device's clock. "
    "After a clock change they may be an hour out: set the zone if the study crosses one."
)
NIGHTS_AS_EPOCHS = (
    "This reference has no epochs of its own: each night is taken as unbroken sleep, and the rest of its day as wake. "
    "True waking at night and naps then count as errors, which favours detectors over scorers. "
    "Sleep time, efficiency and WASO are totalled inside that night, and only a hypnogram can really judge them."
)


class Reference(ABC):
    name: str  # for scripts
    label: str  # follows "against"
    missing: str  # what to do if no recording has any
    has_stages = False

    def __init__(self, *caveats: str) -> None:
        self.caveats = list(caveats)
        self.problems: list[str] = []

    def concerns(self, review: Review) -> bool:
        """Whether the reference may say anything about a recording. If not, that is spared its analysis."""
        return True

    @abstractmethod
    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData: ...

    def unused(self, excluded: Set[str]) -> list[str]:
        """A line for each part that found no recording, once all but the `excluded` ones have been asked about."""
        return []


class Markers(Reference):
    name, label = "markers", "button presses"
    missing = "No recording has a button press, beyond its first and last 90 minutes. Choose another reference."

    def __init__(self) -> None:
        super().__init__(
            "A press counts only within 3 hours of a detected edge, so a night that is missed or further off is "
            "unmatched, not wrong. Each method is thus judged on its own nights: compare the unmatched edges too.",
            SELF_REPORT,
        )

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        """The presses that mark each night: the pair that most detectors match, as all methods need the same epochs."""
        days, pressed = unaided.review.days, presses.usable(unaided.recording.presses, unaided.analysis.span)
        votes: dict[date, Counter[ReferenceEdges]] = defaultdict(Counter)
        for sleep in (sleep for name in DETECTORS for sleep in unaided.analysis.results[name].sleep):
            night = presses.matching(sleep.span, pressed)
            if night.whole and night.span.seconds > 0:
                votes[days.name(night.span.midpoint)][night] += 1
        return ReferenceData.of_nights([votes[day].most_common(1)[0][0] for day in sorted(votes)], days, pressed)


class Diaries(Reference):
    name, label = "diary", "the diary"
    missing = (
        "No diary night matches a recording. Put the diaries in the study's folder, and check their IDs and dates."
    )

    def __init__(self, study: Study) -> None:
        super().__init__(SELF_REPORT)
        self._reviews = {review.name: review for review in study.reviews()}

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        review = self._reviews[unaided.review.name] = unaided.review
        return ReferenceData.of_nights(
            [ReferenceEdges(*entry.edges) for _, entry in sorted(review.diary_nights.items())], review.days
        )

    def unused(self, excluded: Set[str]) -> list[str]:
        if not (reviews := list(self._reviews.values())):
            return []
        metadata = reviews[0].metadata
        return [*metadata.unreadable, *metadata.book.problems([review.wearer for review in reviews])]


class Reviewed(Reference):
    name, label = "reviewed", "the reviewed nights"
    missing = "Nobody has accepted or edited a night yet, and nights accepted in bulk do not count. Review some first."

    def __init__(self) -> None:
        super().__init__(
            "Reviewers started from a detector's proposal, and tend to keep it, so that detector looks better than it "
            "is. If they took the doubtful nights first, these are also harder than the study's other nights."
        )

    def concerns(self, review: Review) -> bool:
        return bool(reviewed_nights(review))

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        return ReferenceData.of_nights(reviewed_nights(unaided.review), unaided.review.days)


class Vendor(Reference):
    name, label = "vendor", "the vendor's intervals"
    missing = "No recording has sleep or rest intervals from its vendor's software. Choose another reference."

    def __init__(self) -> None:
        super().__init__(
            "Each day's night is the vendor's longest sleep interval, or its longest rest interval in a file that "
            "marks no sleep. These may have been set by hand or left as the software put them, so they can be wrong.",
            "The vendor's software finds sleep in the same counts, which favours any method that works as it does.",
        )

    def concerns(self, review: Review) -> bool:
        return not review.analysis or bool(vendor_nights(review))

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        return ReferenceData.of_nights(vendor_nights(unaided.review), unaided.review.days)


def vendor_nights(review: Review) -> list[ReferenceEdges]:
    if not (review.analysis and (marked := review.analysis.intervals)):
        return []
    nights, _ = longest_of_each_day(marked.sleep or marked.rest, review.days)
    return [ReferenceEdges(night.start, night.end) for night in nights]


def reviewed_nights(review: Review) -> list[ReferenceEdges]:
    if is_blind(review):
        return []
    return [
        ReferenceEdges(night.sleep.start, night.sleep.end)
        for night in review.final_nights
        if night.reviewed and night.sleep
    ]
