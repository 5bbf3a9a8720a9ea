"""CamNtech MotionWatch MTN: XML that lists changes, each of which sets a property or adds a channel."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs, untimed
from sleepqc.recording import FloatArray, Recording
from sleepqc.tables import cells, timestamps
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Column
from sleepqc.text import counted

_MAX_TAGS = 500_000
_AS_TABLE = "Export a table of times and counts from MotionWare."


def recognises(head: str) -> bool:
    return "<motionfile" in head


def read(text: str, date_order: DateOrder | None) -> Recording:
    root = _parse(text)
    properties = {
        each.findtext("name"): "" if each.get("delete") == "yes" else each.findtext("content", "").strip()
        for each in root.iterfind("*/change/property")
    }
    start = timestamps.parse([properties.get("=StartTime", "")], date_order).seconds[0]
    if np.isnan(start):
        raise UnreadableError(f"The file has no readable start time. {_AS_TABLE}")
    motion = _channels(root, "motion")
    if len(motion) != 1:
        raise UnreadableError(f"The file has {len(motion)} channels of motion, where one is needed. {_AS_TABLE}")
    epoch_s, counts = _series(motion[0])
    notices = []
    if unreadable := np.isnan(counts).sum():
        notices.append(f"Marked as missing: {counted(unreadable, 'epoch')} without a count.")
    activity = epochs.possible("activity", counts, notices)
    light = _light(root, len(counts), epoch_s, notices)
    if _has_presses(root):
        notices.append("The file may hold button presses, which sleepqc cannot read from MTN files.")
    model = properties.get("=Device", "")
    device = f"MotionWatch {model[2:]}" if re.fullmatch(r"MW\w{1,8}", model) else "MotionWatch"
    return Recording("MTN", device, int(start), epoch_s, len(counts), activity, light, notices=tuple(notices))


def _parse(text: str) -> Element:
    # Entities can be declared only in a DOCTYPE, so without one there is nothing to expand or fetch.
    if "<!DOCTYPE" in text:
        raise UnreadableError("The file has a DOCTYPE, which MotionWare never writes. Use the file as it was saved.")
    damaged = UnreadableError("The MTN file is damaged or cut off. Copy it again, or download the watch again.")
    # With NULs between its letters, the parser would take a DOCTYPE for UTF-16 and find it after all.
    if "\0" in text or text.count("<") > _MAX_TAGS:
        raise damaged
    try:
        return ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError:
        raise damaged from None


def _channels(root: Element, name: str) -> list[Element]:
    return [each for each in root.iterfind("*/change/channel") if each.findtext("name", "").strip().lower() == name]


def _series(channel: Element) -> tuple[int, FloatArray]:
    """A channel's epoch length and values."""
    data, epoch = channel.find("data"), channel.findtext("epoch", "").strip()
    if data is None or len(data) or data.get("encoding", "text") != "text" or not re.fullmatch(r"[0-9]{1,9}", epoch):
        raise UnreadableError(f"The motion channel is not a list of numbers with an epoch length. {_AS_TABLE}")
    if channel.findtext("offset", "").strip() not in ("", "0"):
        raise UnreadableError(f"The motion channel does not begin at the start time. {_AS_TABLE}")
    listed = (data.text or "").strip().removesuffix(",")
    untimed.check_size(max(listed.count(",") + bool(listed), listed.count("\n")), int(epoch))
    values = Column.of(re.split(r"\s*+,\s*+|\s++", listed))
    untimed.check_size(len(values.codes), int(epoch))
    return int(epoch), cells.numbers(values.distinct)[values.codes]


def _light(root: Element, length: int, epoch_s: int, notices: list[str]) -> FloatArray | None:
    channels = _channels(root, "light")
    if not channels:
        return None
    try:
        light_s, lux = _series(channels[0])
    except UnreadableError:
        light_s, lux = 0, np.empty(0)
    if light_s < epoch_s or abs(len(lux) * light_s - length * epoch_s) > 2 * light_s:
        notices.append("The light channel does not line up with the activity and was left out.")
        return None
    padded = np.append(lux, [np.nan] * 3)
    return epochs.possible("light", padded[np.arange(length) * epoch_s // light_s], notices)


def _has_presses(root: Element) -> bool:
    """Whether the button was ever pressed. If not, its annotation has nothing but a name."""
    buttons = root.iterfind("*/change/ann[@type='buttons']")
    return any((each.text or "").strip() or any(part.findtext("name") != "Name" for part in each) for each in buttons)
