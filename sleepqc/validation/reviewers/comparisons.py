"""The comparisons that need only the log, as the study's viewer may see them."""

from collections.abc import Callable

from sleepqc.review.review import Review
from sleepqc.study.second_review import assigned
from sleepqc.study.study import Study
from sleepqc.validation.reviewers.corrections import corrections
from sleepqc.validation.reviewers.paired import Agreement
from sleepqc.validation.reviewers.two_reviews import between_reviewers


def _begun(study: Study) -> list[Review]:
    """The recordings that have anything in the log, without reading the others."""
    with study.reading() as transaction:
        entries = [entry for entry in study.entries.values() if transaction.revision(entry)]
    return list(study.reviews(*entries)) if entries else []


COMPARISONS: dict[str, Callable[[Study], Agreement]] = {
    "reviewers": lambda study: between_reviewers(assigned(study), study.settings.tolerance_min),
    "corrections": lambda study: corrections(_begun(study), study.settings.tolerance_min),
}
