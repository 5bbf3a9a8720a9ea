"""All that the analysis of one recording depends on."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

from sleepqc.analysis.method import Method
from sleepqc.analysis.wear_edits import WearEdits
from sleepqc.folder.files import StudyFile
from sleepqc.folder.own_diary import OwnDiary
from sleepqc.folder.settings import Settings
from sleepqc.readers import ColumnChoice, DateOrder


@dataclass(frozen=True)
class Task:
    files: tuple[StudyFile, ...]  # several if they are joined
    method: Method
    date_order: DateOrder | None = None
    columns: tuple[ColumnChoice, ...] = ()
    diary: OwnDiary | None = None
    markers: bool = True  # if not, presses and the diary are hidden
    edits: WearEdits = field(default_factory=WearEdits)

    @classmethod
    def of(
        cls, files: tuple[StudyFile, ...], method: Method, settings: Settings, diary: OwnDiary | None, edits: WearEdits
    ) -> "Task":
        columns = settings.columns if any(file.kind == "table" for file in files) else ()
        return cls(files, method, settings.date_order, columns, diary, edits=edits)

    @property
    def can_be_opened(self) -> bool:
        return all(file.sha256 for file in self.files)

    @cached_property
    def key(self) -> str:
        contents = [file.sha256 for file in self.files]
        inputs = (contents, self.method, self.date_order, self.columns, self.diary, self.markers, self.edits)
        return hashlib.sha256(ascii(inputs).encode()).hexdigest()
