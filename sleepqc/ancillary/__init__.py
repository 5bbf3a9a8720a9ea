"""Tables that accompany the recordings: daily values, phone events, and labelled intervals such as places."""

from sleepqc.ancillary.book import AncillaryBook
from sleepqc.ancillary.placing import Labelled, Phone

__all__ = ["AncillaryBook", "Labelled", "Phone"]
