"""What `sleepqc inspect` says about a file."""

from pathlib import Path

import numpy as np

from sleepqc.clock import iso, length_text, to_datetime
from sleepqc.recording import Recording

CHANNELS = {"light": "light", "temperature": "temperature", "markers": "button", "off_wrist": "off-wrist status"}


def facts(path: Path, recording: Recording) -> dict[str, object]:
    """The facts about a file, by name. For raw data, `rows` counts samples and `activity_missing` minutes."""
    raw = recording.raw
    start = iso(recording.start) + (f".{raw.first_sample_ms:03}" if raw else "")
    sampling = (
        {"rate_hz": _plainly(raw.rate_hz)}
        if raw
        else {"epoch_s": recording.epoch_s, "activity_sum": _plainly(float(np.nansum(recording.activity)))}
    )
    return {
        "file": str(path),
        "format": recording.format,
        "device": recording.device,
        "start": start if recording.dated else None,
        "rows": recording.rows,
        **sampling,
        "activity_missing": int(np.isnan(recording.activity).sum()),
        "markers": len(recording.presses),
    }


def describe(path: Path, recording: Recording) -> str:
    known = facts(path, recording)
    if recording.raw:
        measure, rows = "acceleration", f"samples at {known['rate_hz']} Hz"
        activity = f"derived in mg, {known['activity_missing']} minutes missing"
    else:
        measure, rows = "activity", f"epochs of {recording.epoch_s} s"
        unit = "mg summed over the epochs" if recording.in_mg else "counts"
        activity = f"{known['activity_sum']} {unit}, {known['activity_missing']} epochs missing"
    channels = [measure, *(label for name, label in CHANNELS.items() if getattr(recording, name) is not None)]
    lines = {
        "format": ", ".join(filter(None, (recording.format, recording.device))),
        "start": known["start"] or f"{to_datetime(recording.start):%H:%M:%S}, with no date",
        "length": f"{length_text(recording.span.seconds)}, {recording.rows} {rows}",
        "channels": ", ".join(channels),
        "activity": activity,
        "presses": known["markers"],
    }
    return "\n".join([str(path), *(f"  {label:<10}{value}" for label, value in lines.items())])


def _plainly(number: float) -> int | float:
    rounded = round(float(number), 6)
    return int(rounded) if rounded.is_integer() else rounded
