from dataclasses import dataclass

from sleepqc.detectors.interface import Detection, Detector


@dataclass(frozen=True)
class Settings:
    off_wrist_sd_g: float = 0.018525


DETECTOR = Detector("Tudor-Locke", "", Settings(), lambda evidence, settings: Detection(reason="Not built."))
