"""What `sleepqc inspect` says about a file."""

from pathlib import Path

import numpy as np

from sleepqc.clock import iso, length_text
from sleepqc.recording import Recording

CHANNELS = {"light": "light", "temperature": "temperature", "markers": "button", "off_wrist": "off-wrist status"}


def facts(path: Path, recording: Recording) -> dict[str, object]:
    total = round(float(np.nansum(recording.activity)), 6)
    return {
        "file": str(path),
        "format": recording.format,
        "device": recording.device,
        "start": iso(recording.start),
        "rows": recording.rows,
        "epoch_s": recording.epoch_s,
        "activity_sum": int(total) if total.is_integer() else total,
        "activity_missing": int(np.isnan(recording.activity).sum()),
        "markers": len(recording.presses),
    }


def describe(path: Path, recording: Recording) -> str:
    known = facts(path, recording)
    channels = ["activity", *(label for name, label in CHANNELS.items() if getattr(recording, name) is not None)]
    lines = {
        "format": ", ".join(filter(None, (recording.format, recording.device))),
        "start": known["start"],
        "length": f"{length_text(recording.span.seconds)}, {recording.rows} epochs of {recording.epoch_s} s",
        "channels": ", ".join(channels),
        "activity": f"{known['activity_sum']} counts, {known['activity_missing']} epochs missing",
        "presses": known["markers"],
    }
    return "\n".join([str(path), *(f"  {label:<10}{value}" for label, value in lines.items())])
