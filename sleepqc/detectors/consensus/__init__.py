"""The default detector: a small fitted model of activity, light, other detectors, presses and the diary."""

from sleepqc.detectors.consensus.features import CONSULTED
from sleepqc.detectors.consensus.nights import DETECTOR

__all__ = ["CONSULTED", "DETECTOR"]
