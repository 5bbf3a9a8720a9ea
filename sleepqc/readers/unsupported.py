"""Devices that sleepqc can name but not read. Naming them keeps their tables from passing for plain ones."""

import re
from typing import NoReturn

from sleepqc.readers.dates import DateOrder
from sleepqc.readers.refusal import UnreadableError

_SIGNATURES = {
    "ActiGraph AGD files": r"(?s)\ASQLite format 3.*dataTimestamp",
    "ActiLife epoch exports": r"(?i)file created by actigraph",
    "MotionWatch MTN files": r"<motionfile",
    "Actical exports": r"(?i)actical list export file",
    "MESA tables": r"(?i)mesaid\W+line\W+linetime",
    "Daqtometer files": r"(?m)^Binning mode:",
    "Tempatilumi files": r"Luminosidade\W+Atividade",
    "UK Biobank tables": r"\Aacceleration \(mg\) - |\Atime,acc,",
}


def recognises_device(head: str) -> bool:
    return _device(head) is not None


def refuse_device(text: str, date_order: DateOrder | None) -> NoReturn:
    raise UnreadableError(f"sleepqc cannot read {_device(text)}. Export a table of times and activity counts.")


def _device(head: str) -> str | None:
    return next((name for name, signature in _SIGNATURES.items() if re.search(signature, head)), None)
