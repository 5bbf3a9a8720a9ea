"""Other tools' rules for reading their files, written without any of sleepqc's code."""

import csv
import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

DAY = timedelta(days=1)


def rows_of(content, delimiter=","):
    return list(csv.reader(io.StringIO(content.decode(), newline=""), delimiter=delimiter))


def dicts_of(content, delimiter=","):
    header, *rows = rows_of(content, delimiter)
    return [dict(zip(header, row, strict=True)) for row in rows]


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert len({name.casefold() for name in archive.namelist()}) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def _on(day, clock):
    return datetime.combine(day, time(*map(int, clock.split(":"))))


def ggir_sleeplog(content, start="onset", end="wakeup"):
    """By ID and evening. An hour before noon is the next morning's, and the waking is in the next block."""
    nights = {}
    for id, blocks in _ggir_blocks(content).items():
        nights[id] = {}
        for (day, evening), (_, morning) in zip(blocks, [*blocks[1:], (None, {})], strict=True):
            (onset,), (wakeup,) = _matching(evening, start), _matching(morning, end) or [""]
            assert bool(onset) == bool(wakeup)
            if onset:
                asleep = _on(day + DAY * (onset < "12"), onset)
                awake = _on(asleep.date(), wakeup)
                nights[id][day] = asleep, awake + DAY * (awake <= asleep)
    return nights


def ggir_pairs(content, word):
    return {
        id: [
            (_on(day, start), _on(day, end))
            for day, block in blocks
            for start, end in zip(_matching(block, word)[::2], _matching(block, word)[1::2], strict=True)
            if start
        ]
        for id, blocks in _ggir_blocks(content).items()
    }


def _matching(block, words):
    return [cell for name, cell in block.items() if re.search(words, name, re.IGNORECASE)]


def _ggir_blocks(content):
    header, *rows = rows_of(content)
    starts = [i for i, name in enumerate(header) if "date" in name.lower()]
    assert len({row[0] for row in rows}) == len(rows), "duplicate IDs stop GGIR"
    found = {}
    for row in rows:
        bounds = list(zip(starts, [*starts[1:], len(header)], strict=True))[: sum(bool(row[i]) for i in starts)]
        blocks = [(date.fromisoformat(row[a]), dict(zip(header[a:b], row[a:b], strict=True))) for a, b in bounds]
        assert [day for day, _ in blocks] == [blocks[0][0] + i * DAY for i in range(len(blocks))]
        found[row[0]] = blocks
    return found


def ggir_dropped(content, id, start):
    """The evenings of the nights that GGIR drops from a recording that starts then."""
    rows = dicts_of(content)
    assert not any(row["relyonguider_part4"] for row in rows)
    first = start.date() - DAY * (start.hour <= 4)
    return [first + (int(row["night_part4"]) - 1) * DAY for row in rows if row["ID"] == id]


def pyactigraphy_diary(content, epochs):
    """The subject, and the state of each of the file's epochs. Both ends count."""
    title, _, header, *rows = rows_of(content)
    assert header == ["TYPE", "START", "END"]
    states = dict.fromkeys(epochs, "ACTIVE")
    for kind, start, end in rows:
        assert kind in ("NIGHT", "NAP", "NOWEAR")
        states |= dict.fromkeys(_between(epochs, start, end), kind)
    return title[1], states


def pyactigraphy_mask(content, epochs):
    return {epoch for _, start, end, *_ in rows_of(content)[1:] for epoch in _between(epochs, start, end)}


def _between(epochs, start, end):
    start, end = datetime.fromisoformat(start), datetime.fromisoformat(end)
    assert epochs[0] <= start <= end <= epochs[-1], "a span outside the recording raises"
    return [epoch for epoch in epochs if start <= epoch <= end]


def dpsleep_spans(content, first_day, start, end):
    """A time before 18:00 is on the row's day, and a later one on the evening before. Equal times mean none."""
    return [
        tuple(_on(day - DAY * (int(clock.split(":")[0]) >= 18), clock) for clock in (row[start], row[end]))
        for row in dicts_of(content)
        if row[start] != row[end]
        for day in [first_day + (int(row["day"]) - 1) * DAY]
    ]
