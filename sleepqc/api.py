"""What `import sleepqc` offers. Programs depend on every public name here, so add to them but never change one."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

import sleepqc.recording
import sleepqc.study.study
from sleepqc.errors import FileError
from sleepqc.exports.source import ExportLabel, ExportOptions, ExportSource
from sleepqc.exports.table import ExportTable
from sleepqc.exports.tables import episodes, epochs, history, nights, recordings
from sleepqc.exports.tables.frames import frame, typed
from sleepqc.folder.names import stem
from sleepqc.folder.settings import read_lone_file
from sleepqc.variables import measure
from sleepqc.variables.lone_file import LoneFiles

AnyPath = str | PathLike[str]
COLUMNS = {"markers": "marker"}  # as the exports name them


class Recording:
    """One file's content, as `read` gives it."""

    def __init__(self, path: Path, content: sleepqc.recording.Recording) -> None:
        self._content = content
        self.path = path
        self.format = content.format
        self.device = content.device
        self.epoch_s = content.epoch_s
        self.dated = content.dated
        self.notices = list(content.notices)

    def __repr__(self) -> str:
        return f"<Recording {self.path.name}: {self.format}, {len(self._content.activity)} epochs of {self.epoch_s} s>"

    def epochs(self) -> pd.DataFrame:
        """Indexed by each epoch's start on the device's clock, with a column for each channel that the file has."""
        content = self._content
        times = (content.start + content.epoch_s * np.arange(len(content.activity))).astype("datetime64[s]")
        channels = {COLUMNS.get(name, name): getattr(content, name) for name in sleepqc.recording.CHANNELS}
        present = {name: values for name, values in channels.items() if values is not None}
        return pd.DataFrame(present, index=pd.DatetimeIndex(times, name="timestamp"), copy=True)


class Study:
    """A folder of recordings with its reviewers' decisions, as `open_study` gives it. It changes neither.

    Each table shows the folder and the decisions as they are when it is asked for, and analyses what is not cached.
    """

    def __init__(self, inner: sleepqc.study.study.Study) -> None:
        self._inner = inner

    def __repr__(self) -> str:
        return f"<Study {self._inner.root}>"

    def nights(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """A row a night: automatic and corrected times, and sleep variables."""
        return self._table(nights.TABLE, reviewed_only)

    def recordings(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """A row a recording, also for files that cannot be read: means, regularity, rhythm and screening."""
        return self._table(recordings.TABLE, reviewed_only)

    def episodes(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """A row for each sleep, nap, time in bed and time off wrist."""
        return self._table(episodes.TABLE, reviewed_only)

    def history(self) -> pd.DataFrame:
        """A row for each value that a reviewer changed."""
        return self._table(history.TABLE, False)

    def epochs(self, recording: str) -> pd.DataFrame:
        """A row an epoch of one recording: activity, light, wear and sleep."""
        study = self._current()
        review = study.review(study.entry_called(recording), analyse=True)
        table = epochs.frame(ExportLabel.of(review), measure(study, review))
        if table is None:
            raise FileError(Path(review.path), review.problem.removeprefix(f"{review.path}: "))
        return typed(table, epochs.VARIABLES, study.settings.timezone)

    def warnings(self) -> list[str]:
        """What `sleepqc export` warns of: unreadable files, diaries and IDs that do not fit, and undecided nights."""
        source = ExportSource(self._current())
        return [*source.study_warnings(), *source.warnings()]

    def _table(self, table: ExportTable, reviewed_only: bool) -> pd.DataFrame:
        study = self._current()
        return frame(
            table.cells(ExportSource(study, ExportOptions(reviewed_only))), table.variables, study.settings.timezone
        )

    def _current(self) -> sleepqc.study.study.Study:
        self._inner.refresh()
        return self._inner


def read(path: AnyPath) -> Recording:
    """Any supported file, recognised by its content. A `sleepqc.toml` beside it applies."""
    return Recording(Path(path), read_lone_file(Path(path)))


def detect(
    recording: Recording | AnyPath,
    detector: str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    markers: bool = True,
    timezone: str | None = None,
) -> pd.DataFrame:
    """The automatic nights of one file, as `sleepqc detect` prints them."""
    files = LoneFiles.checked(detector, settings or {}, markers, timezone)
    known = recording if isinstance(recording, Recording) else read(recording)
    measured = files.measure(known.path, stem(known.path), known._content)
    return frame(nights.cells([measured]), nights.VARIABLES, measured.review.metadata.settings.timezone)


def open_study(folder: AnyPath, *, state: AnyPath | None = None) -> Study:
    """`state` is the folder that holds its decisions, if the dashboard was given one with --state."""
    if state is not None and not Path(state).is_dir():
        raise FileError(Path(state), "There is no such folder. Give the one that holds the study's decisions.")
    return Study(sleepqc.study.study.Study(Path(folder), None if state is None else Path(state)))
