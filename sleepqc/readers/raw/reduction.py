"""A stream of samples reduced to a Recording, one piece at a time."""

import math

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.features import features
from sleepqc.readers.raw.samples import CHUNK_SAMPLES, MAX_RATE_HZ, MIN_RATE_HZ, NO_SAMPLES, Stream
from sleepqc.readers.raw.timeline import Timeline
from sleepqc.recording import ANGLE_EPOCH_S, FloatArray, Raw, Recording
from sleepqc.text import counted

MIN_COVERAGE = 0.5  # of a minute's samples; with fewer, the minute is missing

_NO_VALUES = "No sample has values for x, y and z. Check the export, or download the device again."
_PER_MINUTE = {"second_means": MINUTE, "angle": MINUTE // ANGLE_EPOCH_S}


def to_recording(stream: Stream) -> Recording:
    """The recording of a stream, with seconds and minutes counted from the first sample.

    An incomplete last minute is dropped unless it is the only one.
    """
    rate_hz = stream.rate_hz
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise UnreadableError(
            f"The samples come at {rate_hz:.3g} Hz, but raw acceleration needs 1 to {MAX_RATE_HZ} Hz. "
            "Export the raw samples, with the seconds of their times."
        )
    timeline = Timeline()
    parts: dict[str, dict[int, FloatArray]] = {}
    for piece in timeline.pieces(stream.chunks, math.ceil(CHUNK_SAMPLES / (rate_hz * MINUTE))):
        if len(piece.samples):
            for name, values in features(piece, rate_hz).items():
                parts.setdefault(name, {})[piece.first_minute] = values
    if not parts:
        raise UnreadableError(_NO_VALUES if timeline.rows else NO_SAMPLES)
    notices = stream.notices + timeline.notices()

    seconds = max(int(timeline.last_s) + 1, MINUTE)
    series = {name: _assembled(parts.pop(name), _PER_MINUTE.get(name, 1), seconds) for name in list(parts)}
    missing = ~(series["samples"] >= MIN_COVERAGE * rate_hz * min(MINUTE, timeline.last_s))
    if missing.any():
        where = f"{counted(missing.sum(), 'minute')}, first at {timeline.when(int(missing.argmax()) * MINUTE)}"
        notices.append(f"Most samples are absent in {where}. These minutes are marked as missing.")
        for name in series.keys() - {"marker", *_PER_MINUTE}:
            series[name][missing] = np.nan
    start, first_sample_ms = divmod(math.floor(round(timeline.origin * 1000, 2)), 1000)
    return Recording(
        format=stream.format,
        device=stream.device,
        start=start,
        epoch_s=MINUTE,
        rows=timeline.rows,
        activity=series["activity"],
        light=series.get("light"),
        temperature=series.get("temperature"),
        markers=series["marker"] > 0 if "marker" in series else None,
        notices=tuple(notices),
        utc_offset_s=stream.utc_offset_s,
        raw=Raw(
            rate_hz=rate_hz,
            first_sample_ms=first_sample_ms,
            second_means=series["second_means"],
            angle=series["angle"],
            sd=series["sd"],
            power=series["power"],
            power_with_mean=series["power_with_mean"],
            vigorous=series["vigorous"] > 0,
        ),
    )


def _assembled(parts: dict[int, FloatArray], per_minute: int, seconds: int) -> FloatArray:
    """One series from its parts, which are keyed by their first minute."""
    whole = np.full((seconds * per_minute // MINUTE, *next(iter(parts.values())).shape[1:]), np.nan)
    for first_minute, values in parts.items():
        place = whole[first_minute * per_minute :][: len(values)]
        place[:] = values[: len(place)]
    return whole
