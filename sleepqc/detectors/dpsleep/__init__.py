"""DPSleep (Rahimi-Eichi et al. 2021): sleep is a long stretch in the lowest quarter of a person's own activity."""

from sleepqc.detectors.dpsleep.nights import detect
from sleepqc.detectors.dpsleep.settings import DPSLEEP
from sleepqc.detectors.interface import Detector

DETECTOR = Detector(
    "DPSleep", "16 worn hours of raw acceleration or counts", DPSLEEP, detect, "DPSleep (Rahimi-Eichi et al. 2021)"
)
