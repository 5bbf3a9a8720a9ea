"""The sigmoid-cosine method with gamma change points (Chen et al. 2019)."""

from sleepqc.detectors.interface import Detector
from sleepqc.detectors.stc.nights import detect
from sleepqc.detectors.stc.settings import STC

DETECTOR = Detector(
    "Sigmoid cosine", "A day and a half of activity", STC, detect, "the sigmoid-cosine method (Chen et al. 2019)"
)
