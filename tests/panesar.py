"""Panesar et al.'s methods as plain loops, written from the paper's text."""

import math
import statistics

KRIPKE = [0.0064, 0.0074, 0.0112, 0.0112, 0.0118, 0.0118, 0.0128, 0.0188, 0.0280, 0.0664, 0.0300, 0.0112, 0.100]


def index_at(name, counts, i):
    def around(first, last):
        return [counts[j] if 0 <= j < len(counts) else 0 for j in range(i + first, i + last + 1)]

    def weighted(weights, first):
        return sum(w * count for w, count in zip(weights, around(first, first + len(weights) - 1), strict=True))

    if name == "cole-kripke-30":
        return 0.0001 * weighted([50, 30, 14, 28, 121, 8, 50], -4)
    if name == "ucsd-30":
        return 0.05 * weighted([0.010, 0.015, 0.028, 0.031, 0.085, 0.015, 0.010], -4)
    if name == "kripke2010-printed":
        return 0.30 * weighted(KRIPKE, -10)
    if name.startswith("philips"):
        return weighted([0.04, 0.04, 0.2, 0.2, 2, 0.2, 0.2, 0.04, 0.04], -4)
    window = [min(count, 300) for count in around(-5, 5)]
    nats, log = sum(50 <= count < 100 for count in window), math.log(window[5]) if window[5] else 0
    return 7.601 - 0.065 * sum(window) / 11 - 1.08 * nats - 0.056 * statistics.stdev(window[:6]) - 0.703 * log


def is_sleep(name, index):
    if name.startswith("philips"):
        return round(index, 6) <= int(name[-2:])
    return index > -4 if name == "sadeh-30" else round(index, 9) < 1


def rescored(labels, per_min):
    """Each rule goes over the labels that the rule before it has left."""
    text = "".join("S" if label else "w" for label in labels)
    for wake, lost in ((4, 1), (10, 3), (15, 4)):
        new = list(text)
        for i in range(wake * per_min, len(text)):
            if text[i - wake * per_min : i + 1] == "w" * wake * per_min + "S":
                for j in range(i, min(i + lost * per_min, len(text))):
                    if text[j] == "w":
                        break
                    new[j] = "w"
        text = "".join(new)
    for longest, wake in ((6, 10), (10, 20)):
        new, side = list(text), "w" * wake * per_min
        for length in range(1, longest * per_min + 1):
            for i in range(len(text)):
                if text.startswith(side + "S" * length + side, i):
                    new[i + len(side) : i + len(side) + length] = "w" * length
        text = "".join(new)
    return [letter == "S" for letter in text]


def labels(name, counts, rescore=False, minutes_from=None):
    """Sleep or wake for each epoch, or for each pair of epochs from the one at `minutes_from`."""
    indices = [index_at(name, counts, i) for i in range(len(counts))]
    if minutes_from is not None:
        indices = [indices[i] + indices[i + 1] for i in range(minutes_from, len(counts) - 1, 2)]
    asleep = [is_sleep(name, index) for index in indices]
    return rescored(asleep, 2 if minutes_from is None else 1) if rescore else asleep
