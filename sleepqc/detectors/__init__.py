"""Methods that propose each night's sleep. A new one is one file and one line in `DETECTORS`."""

from sleepqc.detectors import circacp_nights
from sleepqc.detectors.interface import Detector

DETECTORS = {
    "circacp": Detector("CircaCP", circacp_nights.detect),
}
DEFAULT_DETECTOR = "circacp"
