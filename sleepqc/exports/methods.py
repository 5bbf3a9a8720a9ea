"""A paragraph for a paper's methods, from the record of provenance. It claims only what that record shows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sleepqc.plural import counted

DETECTORS = {
    "consensus": "its consensus detector, which weighs activity, light, button presses, diaries and published methods",
    "circacp": "CircaCP (Chen & Sun 2024)",
    "stc": "the sigmoid-cosine method (Chen et al. 2019)",
    "dpsleep": "DPSleep (Rahimi-Eichi et al. 2021)",
    "wacsaw": "WACSAW (Vandegriffe et al. 2025)",
    "tudor-locke": "the Tudor-Locke rule",
}


def paragraph(record: Mapping[str, Any]) -> str:
    if not record["recordings"]["used"]:
        return "No recording of this study has been analysed."
    return " ".join([*_data(record), *_review(record), *_variables(record)])


def _data(record: Mapping[str, Any]) -> Iterator[str]:
    recordings = record["recordings"]
    yield (
        f"Wrist actigraphy from {counted(recordings['participants'], 'participant')} "
        f"({counted(recordings['used'], 'recording')}; {_tallied(record['devices'], 'recording')}) was processed with "
        f"sleepqc {record['sleepqc_version']}."
    )
    if lost := [f"{recordings[why]} {why}" for why in ("unreadable", "excluded") if recordings[why]]:
        yield f"Further recordings were not used ({_listed(lost)})."
    detectors = {DETECTORS.get(name, name): count for name, count in record["detectors"].items()}
    changed = any(file["changed_settings"] for file in record["files"])
    yield (
        f"Each day's main sleep period was proposed by {_tallied(detectors, 'night')}"
        f"{', with the settings given in the record of provenance' if changed else ', at default settings'}."
    )
    by_hand = [
        f"{verb} in {counted(recordings[key], 'recording')}"
        for key, verb in (("wear_corrected", "corrected by a reviewer"), ("trimmed", "trimmed from the ends"))
        if recordings[key]
    ]
    yield f"Non-wear was detected automatically{f', and {_listed(by_hand)}' if by_hand else ''}."


def _review(record: Mapping[str, Any]) -> Iterator[str]:
    nights = record["nights"]
    outcomes = {
        "accepted": "accepted as proposed after inspection",
        "edited": "corrected",
        "no_sleep": "judged to hold no sleep",
        "excluded": "excluded",
        "bulk_accepted": "accepted without inspection for their high confidence",
        "auto": "not reviewed",
    }
    counts = [
        f"{nights[status]:,} ({nights[status] / nights['all']:.1%}) {'was' if nights[status] == 1 else 'were'} {text}"
        for status, text in outcomes.items()
        if nights[status]
    ]
    yield f"Of {counted(nights['all'], 'night')}, {_listed(counts)}."
    if nights["reviewed_twice"]:
        yield (
            f"A second reviewer, blind to the first, scored {counted(nights['reviewed_twice'], 'night')}; where they "
            f"differed by more than {record['settings']['tolerance_min']} min or in their verdict, "
            f"the night went to adjudication ({nights['adjudicated']:,} settled, {nights['to_adjudicate']:,} open)."
        )
    if record["options"]["reviewed_only"]:
        yield "Only nights that a reviewer had decided were analysed."


def _variables(record: Mapping[str, Any]) -> Iterator[str]:
    rules = record["settings"]["validity"]
    yield f"Within sleep periods, epochs were scored as sleep or wake with: {_tallied(record['scorers'], 'recording')}."
    yield "Sleep latency and efficiency were computed only for nights with bed times from a diary or a reviewer."
    conditions = [
        f"lasted {rules['min_duration_min']} to {rules['max_duration_min']} min",
        f"had at most {rules['max_off_wrist_percent']:g}% non-wear",
        *(["was recorded whole"] if rules["whole_sleep"] else []),
        *([f"lay in a day with at least {rules['min_day_wear_min']} min of wear"] if rules["min_day_wear_min"] else []),
        *(["was not on a day when local time changed"] if rules["steady_clock"] else []),
    ]
    valid = counted(record["nights"]["valid"], "night")
    yield f"A night was valid if its sleep period {_listed(conditions)}, which left {valid}."
    clock = "local time" if record["local_time"] else "the devices' clocks, not adjusted for daylight saving"
    yield f"Clock times follow {clock}, and were averaged on the circle; durations are elapsed time."


def _tallied(counts: Mapping[str, int], thing: str) -> str:
    if len(counts) == 1:
        return next(iter(counts))
    return "; ".join(f"{name}, for {counted(count, thing)}" for name, count in counts.items())


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
