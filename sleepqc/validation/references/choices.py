"""Opening a reference, and finding those that a study has."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sleepqc.errors import FileError, SleepQCError
from sleepqc.study.study import Study
from sleepqc.text import counted
from sleepqc.validation.references import nsrr, presses
from sleepqc.validation.references.files import HYPNOGRAM, NIGHTS
from sleepqc.validation.references.from_files import NightTable
from sleepqc.validation.references.hypnograms import Hypnograms, hypnograms_among
from sleepqc.validation.references.night_table import read_night_table
from sleepqc.validation.references.own import (
    NO_ZONE,
    Diaries,
    Markers,
    Reference,
    Reviewed,
    Vendor,
    reviewed_nights,
    vendor_nights,
)

ReferenceSource = str | Path | Sequence[Path]  # a reference's name, a file or folder, or hypnograms
TABLE = "table:"
NAMED = ("markers", "diary", "reviewed", "vendor")


@dataclass(frozen=True)
class ReferenceChoice:
    label: str
    amount: str  # how much of it the study has
    usable: bool = True


def open_reference(study: Study, source: ReferenceSource) -> Reference:
    """The reference that a source names, with its files read. Raises FileError."""
    if source == "markers":
        return Markers()
    if source == "reviewed":
        return Reviewed()
    if source == "vendor":
        return Vendor()
    if source == "diary":
        reference: Reference = Diaries(study)
    elif isinstance(source, str | Path):
        reference = _from_path(study, Path(source))
    else:
        reference = Hypnograms(study, source, _other_files(study).values())
    if not (study.settings.timezone or reference.has_stages):
        reference.caveats.append(NO_ZONE)
    return reference


def _from_path(study: Study, path: Path) -> Reference:
    if not path.exists():
        raise FileError(path, f"There is no such file or folder. Give {', '.join(NAMED)}, or a path.")
    own = _other_files(study).values()
    if path.is_dir():
        # A recording may have a column of its device's own scores, which is no hypnogram.
        recordings = {(study.root / file.path).resolve() for entry in study.entries.values() for file in entry.files}
        files = (file for file in sorted(path.rglob("*")) if file.is_file() and file.resolve() not in recordings)
        visible = [f for f in files if not any(part.startswith((".", "~$")) for part in f.relative_to(path).parts)]
        if not (found := hypnograms_among(visible)):
            raise FileError(
                path, "The folder holds no hypnogram: a table with columns named timestamp and stage, or NSRR's XML."
            )
        return Hypnograms(study, found, [*visible, *own])
    if nsrr.is_nsrr(path):
        return Hypnograms(study, [path], [*sorted(path.parent.iterdir()), *own])
    return Hypnograms(study, [path], ()) if HYPNOGRAM.fits(path) else NightTable(study, path)


def study_choices(study: Study) -> dict[str, ReferenceChoice]:
    """The study's references, by a key for `source_of`. Only analysed recordings count, and no excluded ones."""
    reviews, files = [review for review in study.reviews() if not review.mark("excluded")], _own_files(study)
    waiting = any(review.outcome is None for review in reviews)
    pressed = sum(len(presses.usable(s.presses, s.activity.span)) for r in reviews if (s := study.signals(r)))
    diary = sum(len(review.diary_nights) for review in reviews)
    seen = sum(len(reviewed_nights(review)) for review in reviews)

    def choice(label: str, count: int, amount: str, may_grow: bool = False) -> ReferenceChoice:
        return ReferenceChoice(
            label, f"{amount} so far" if may_grow else amount if count else "none", bool(count) or may_grow
        )

    choices = {
        "diary": choice("Diary", diary, counted(diary, "night"), waiting and bool(study.diaries)),
        "markers": choice("Button presses", pressed, f"{pressed:,}", waiting),
        "reviewed": choice("Reviewed nights", seen, counted(seen, "night")),
    }
    if marked := sum(len(vendor_nights(review)) for review in reviews):
        choices["vendor"] = choice("Vendor's intervals", marked, counted(marked, "night"))
    for key, source in files.items():
        if isinstance(source, Path):
            choices[key] = ReferenceChoice(key.removeprefix(TABLE), _rows(source, study))
        else:
            choices = {key: ReferenceChoice("Hypnograms", counted(len(source), "file")), **choices}
    return choices


def source_of(study: Study, key: str) -> ReferenceSource:
    """The source that a key names. A key comes from a page, so it is only looked up, and never taken for a path."""
    if source := key if key in NAMED else _own_files(study).get(key):
        return source
    raise SleepQCError("That reference is no longer in the study's folder. Choose another.")


def _other_files(study: Study) -> dict[str, Path]:
    """The study's files that are no recordings or diaries. A link that leads outside is not its own."""
    paths = {name: study.root / name for name in study.other_files}
    return {name: path for name, path in paths.items() if path.resolve().is_relative_to(study.root)}


def _own_files(study: Study) -> dict[str, Path | list[Path]]:
    """The study's hypnograms together, and each of its tables of nights."""
    files = _other_files(study)
    hypnograms = hypnograms_among(files.values())
    tables = {TABLE + name: path for name, path in files.items() if path not in hypnograms and NIGHTS.fits(path)}
    return {"hypnograms": hypnograms, **tables} if hypnograms else {**tables}


def _rows(path: Path, study: Study) -> str:
    try:
        return counted(len(read_night_table(path, study.settings.date_order).entries), "night")
    except FileError:
        return "has a fault"  # which a comparison then explains
