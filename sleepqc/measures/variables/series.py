"""All that was measured over time, from which variables are counted inside the episodes."""

from dataclasses import dataclass

from sleepqc.detectors.interface import Working
from sleepqc.minutes import Minutes
from sleepqc.review.review import Review
from sleepqc.review.study import Study
from sleepqc.study.epochs import Epochs, epochs_in
from sleepqc.study.signals import Signals


@dataclass(frozen=True, eq=False)
class Series:
    signals: Signals
    epochs: Working  # see sleepqc/study/epochs.py
    dpsleep: Working  # `classes` and `levels` for each of the activity's minutes; empty if DPSleep does not apply
    phone: Minutes | None = None  # 1 in a minute with a phone event, 0 without; NaN where the phone recorded nothing

    @property
    def asleep(self) -> Epochs | None:
        return epochs_in(self.epochs, "asleep")

    def ranked(self, name: str) -> Minutes | None:
        return Minutes(self.signals.activity.start, self.dpsleep[name]) if self.dpsleep else None


def load_series(study: Study, review: Review) -> Series | None:
    signals = study.signals(review)
    return Series(signals, study.working(review, "epochs"), study.working(review, "dpsleep")) if signals else None
