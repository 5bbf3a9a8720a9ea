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
from sleepqc.exports.tables import detections, episodes, epochs, history, nights, recordings
from sleepqc.exports.tables.frames import frame, typed
from sleepqc.folder.names import stem
from sleepqc.folder.settings import read_lone_file
from sleepqc.variables import measure
from sleepqc.variables.lone_file import LoneFiles

AnyPath = str | PathLike[str]
COLUMNS = {"markers": "marker"}  # as the exports name them


class Recording:
    """One file's content, as `read` gives it.

    Attributes:
        path: The file.
        format: The name of its format, such as "Actiware CSV".
        device: The device's model, or "" if the file does not say.
        epoch_s: The length of an epoch, in seconds.
        dated: False if the file has no dates, so that those shown are placeholders.
        notices: A sentence for each thing that had to be repaired.

    Example:
        >>> recording = sleepqc.read("data/demo/sim01_regular_sleeper.csv")
        >>> recording.format, recording.epoch_s, recording.dated
        ('Plain table', 60, True)
    """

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
        """The recording's channels, with a row for each epoch. Raw acceleration is reduced to a row a minute.

        Returns:
            A DataFrame indexed by each epoch's start on the device's clock. `activity` is in counts for each epoch, or
            in mg where the device gives acceleration. Where the file has them, `light` is in lux, `temperature` is in
            °C, and `marker` and `off_wrist` are booleans. A missing value is NaN.

        Example:
            >>> list(sleepqc.read("data/demo/sim01_regular_sleeper.csv").epochs())
            ['activity', 'light', 'marker', 'off_wrist']
        """
        content = self._content
        times = (content.start + content.epoch_s * np.arange(len(content.activity))).astype("datetime64[s]")
        channels = {COLUMNS.get(name, name): getattr(content, name) for name in sleepqc.recording.CHANNELS}
        present = {name: values for name, values in channels.items() if values is not None}
        return pd.DataFrame(present, index=pd.DatetimeIndex(times, name="timestamp"), copy=True)


class Study:
    """A folder of recordings with its reviewers' decisions, as `open_study` gives it. It changes neither.

    Each table shows the folder and the decisions as they are when it is asked for, and analyses what is not cached.
    Columns are those of the exports, in docs/columns.md. A name that ends in `_min` holds minutes. Times are in the
    study's time zone, or else naive and on the device's clock.

    Example:
        >>> sleepqc.open_study("data/demo").nights().loc[0, "participant"]
        'sim01'
    """

    def __init__(self, inner: sleepqc.study.study.Study) -> None:
        self._inner = inner

    def __repr__(self) -> str:
        return f"<Study {self._inner.root}>"

    def nights(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """The table of nights: automatic and corrected times, and sleep variables.

        Args:
            reviewed_only: Keep only the nights that a person has decided.

        Returns:
            A DataFrame with a row for each night, named by the date of its evening. Durations are in minutes.

        Example:
            >>> sleepqc.open_study("data/demo").nights()[["night", "duration_min", "status"]].head(1)
                   night  duration_min status
            0 2025-03-03         481.0   auto
        """
        return self._table(nights.TABLE, reviewed_only)

    def recordings(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """The table of recordings: means over the valid nights, regularity, rhythm and screening.

        Args:
            reviewed_only: Count only the nights that a person has decided.

        Returns:
            A DataFrame with a row for each recording, also for one that cannot be read. Durations are in minutes.

        Example:
            >>> sleepqc.open_study("data/demo").recordings()[["participant", "nights"]].head(1)
              participant  nights
            0       sim01     7.0
        """
        return self._table(recordings.TABLE, reviewed_only)

    def episodes(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """The table of episodes: each sleep, nap, time in bed, and stretch that is off wrist, missing or trimmed.

        Args:
            reviewed_only: Keep only the episodes of nights that a person has decided.

        Returns:
            A DataFrame with a row for each episode, with its `kind`, `start`, `end` and `duration_min` in minutes.

        Example:
            >>> episodes = sleepqc.open_study("data/demo").episodes()
            >>> episodes[episodes["kind"] == "sleep"]["duration_min"].head(2).tolist()
            [481.0, 418.0]
        """
        return self._table(episodes.TABLE, reviewed_only)

    def detections(self, *, reviewed_only: bool = False) -> pd.DataFrame:
        """The table of each night by each method: every detector, the vendor's intervals, the diary and the review.

        Args:
            reviewed_only: Keep only the nights that a person has decided.

        Returns:
            A DataFrame with a row for each night and `method`, which joins to `nights` on `recording` and `night`.
            Durations are in minutes.

        Example:
            >>> detections = sleepqc.open_study("data/demo").detections()
            >>> detections[["night", "method", "duration_min", "result"]].head(1)
                   night     method  duration_min result
            0 2025-03-03  consensus         481.0  found
        """
        return self._table(detections.TABLE, reviewed_only)

    def history(self) -> pd.DataFrame:
        """The table of every logged change: who made it, when and why.

        Returns:
            A DataFrame with a row for each value that an action changed, with the `old` and the `new` one as text.

        Example:
            >>> len(sleepqc.open_study("data/demo").history())  # nobody has reviewed it yet
            0
        """
        return self._table(history.TABLE, False)

    def epochs(self, recording: str) -> pd.DataFrame:
        """The table of one recording's epochs: activity, light, wear and sleep.

        Args:
            recording: Its name, or its file's path within the study.

        Returns:
            A DataFrame with a row for each epoch. `activity` is in the recording's own unit, and `light` in lux.

        Raises:
            SleepQCError: The study has no such recording, or its file cannot be read.

        Example:
            >>> len(sleepqc.open_study("data/demo").epochs("sim01_regular_sleeper"))
            10140
        """
        study = self._current()
        review = study.review(study.entry_called(recording), analyse=True)
        table = epochs.frame(ExportLabel.of(review), measure(study, review))
        if table is None:
            raise FileError(Path(review.path), review.problem.removeprefix(f"{review.path}: "))
        return typed(table, epochs.VARIABLES, study.settings.timezone)

    def warnings(self) -> list[str]:
        """The warnings that `sleepqc export` would print.

        Returns:
            A line for each unreadable file, for each diary entry or ID that does not fit, and for undecided nights.

        Example:
            >>> any(line.startswith("Still undecided") for line in sleepqc.open_study("data/demo").warnings())
            True
        """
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
    """Reads any supported file, which is recognised by its content. A `sleepqc.toml` beside it applies.

    Args:
        path: The file. It may be packed as .gz or .zip.

    Returns:
        Its `Recording`.

    Raises:
        SleepQCError: The file cannot be read. The message names it and says why.

    Example:
        >>> sleepqc.read("data/demo/sim01_regular_sleeper.csv")
        <Recording sim01_regular_sleeper.csv: Plain table, 10140 epochs of 60 s>
    """
    return Recording(Path(path), read_lone_file(Path(path)))


def detect(
    recording: Recording | AnyPath,
    detector: str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    markers: bool = True,
    timezone: str | None = None,
) -> pd.DataFrame:
    """Finds the nights of one file, as `sleepqc detect` does. Diaries and decisions do not apply.

    Args:
        recording: A `Recording`, or the path of a file.
        detector: A detector's name, such as "circacp". By default it is sleepqc's consensus.
        settings: That detector's settings by name, as docs/methods.md lists them with their units.
        markers: If False, button presses are hidden from the detector.
        timezone: An IANA name such as "Europe/London". By default it is the one in `sleepqc.toml`, if any.

    Returns:
        A DataFrame with a row for each night, and the columns of `Study.nights`. Durations are in minutes.

    Raises:
        SleepQCError: The file cannot be read, a name or a setting is wrong, or the detector cannot use this file.

    Example:
        >>> sleepqc.detect("data/demo/sim01_regular_sleeper.csv", "circacp", timezone="Europe/London").loc[0, "onset"]
        Timestamp('2025-03-03 22:40:00+0000', tz='Europe/London')
    """
    files = LoneFiles.checked(detector, settings or {}, markers, timezone)
    known = recording if isinstance(recording, Recording) else read(recording)
    measured = files.measure(known.path, stem(known.path), known._content)
    return frame(nights.cells([measured]), nights.VARIABLES, measured.review.metadata.settings.timezone)


def open_study(folder: AnyPath, *, state: AnyPath | None = None) -> Study:
    """Opens a folder of recordings with its reviewers' decisions.

    Args:
        folder: The study's folder.
        state: The folder that holds its decisions, if the dashboard was given one with --state.

    Returns:
        The `Study`.

    Raises:
        SleepQCError: A folder does not exist, or the study's settings or its log cannot be read.

    Example:
        >>> len(sleepqc.open_study("data/demo").nights(reviewed_only=True))
        0
    """
    if state is not None and not Path(state).is_dir():
        raise FileError(Path(state), "There is no such folder. Give the one that holds the study's decisions.")
    return Study(sleepqc.study.study.Study(Path(folder), None if state is None else Path(state)))
