"""Simulated people in the layout of NSRR's MESA Sleep."""

from itertools import groupby

import numpy as np

OVERLAP = "mesa-actigraphy-psg-overlap.csv"
CONCEPTS = ["Wake|0", *(f"Stage {n} sleep|{n}" for n in range(1, 5)), "REM sleep|5"]


def event(concept, start, duration, kind="Stages|Stages"):
    parts = {"EventType": kind, "EventConcept": concept, "Start": start, "Duration": duration}
    return "<ScoredEvent>\n" + "".join(f"<{tag}>{text}</{tag}>\n" for tag, text in parts.items()) + "</ScoredEvent>\n"


def annotations(stages, more=""):
    events, start = [event("Recording Start Time", 0, 30.0 * len(stages), "")], 0.0
    for stage, run in groupby(stages):
        events.append(event(CONCEPTS[stage], start, duration := 30.0 * len(list(run))))
        start += duration
    head = '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n<PSGAnnotation>\n<EpochLength>30</EpochLength>\n'
    return f"{head}<ScoredEvents>\n{''.join(events)}{more}</ScoredEvents>\n</PSGAnnotation>\n"


def write_person(folder, mesaid, first, first_line=1):
    """Twelve hours from 22:00 on a Thursday, with stages from epoch `first`. Gives the counts, the stages and that."""
    rng, name = np.random.default_rng(mesaid), f"mesa-sleep-{mesaid:04}"
    stages = np.repeat(rng.choice([0, 0, 1, 2, 2, 3, 5], 80), rng.integers(5, 40, 80))[:801]
    level = np.full(1440, 200)
    level[first : first + len(stages)] = np.where(stages, 4, 90)
    counts = np.round(level * rng.exponential(size=len(level))).astype(int).tolist()
    times = [divmod(22 * 3600 + 30 * i, 86400) for i in range(len(counts))]
    clocks = [f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}" for _, second in times]
    rows = [
        f"{mesaid},{first_line + i},{clocks[i]},0,{counts[i]},{5 + day},{1 + day}\n" for i, (day, _) in enumerate(times)
    ]
    (folder / "psg").mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.csv").write_text(
        "mesaid,line,linetime,offwrist,activity,dayofweek,daybymidnight\n" + "".join(rows)
    )
    (folder / "psg" / f"{name}-nsrr.xml").write_text(annotations(stages))
    with (folder / OVERLAP).open("a") as overlap:
        overlap.write("" if overlap.tell() else "mesaid,line,linetime,starttime_psg\n")
        overlap.write(f"{mesaid},{first_line + first},{clocks[first]},{clocks[first]}\n")
    return counts, stages.tolist(), first
