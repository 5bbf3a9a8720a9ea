"""WACSAW: sleep and wake from the Wasserstein distance between distributions of movement. `method.py` has its steps."""

from sleepqc.detectors.interface import Detector
from sleepqc.detectors.wacsaw.nights import detect
from sleepqc.detectors.wacsaw.settings import WACSAW

DETECTOR = Detector("WACSAW", "Raw acceleration", WACSAW, detect, "WACSAW (Vandegriffe et al. 2025)", raw_only=True)
