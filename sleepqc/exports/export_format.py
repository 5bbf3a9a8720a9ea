"""What an export format is."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from sleepqc.errors import SleepQCError
from sleepqc.exports.saving import zipped
from sleepqc.exports.source import ExportOptions, ExportSource


@dataclass(frozen=True)
class ExportFormat:
    """A layout that can be exported: `chunks` gives the parts of one file, or else `files` the files of a folder."""

    label: str
    about: str
    file_name: str  # of the download; for `files`, a .zip
    group: str
    chunks: Callable[[ExportSource], Iterable[bytes]] | None = None
    files: Callable[[ExportSource], Iterable[tuple[str, bytes]]] | None = None
    deidentifies: bool = False
    warnings: Callable[[ExportSource], Iterable[str]] = lambda _: ()  # of what this layout cannot express

    def check(self, options: ExportOptions) -> None:
        if options.keep_ids and not options.deidentified:
            raise SleepQCError("--keep-ids only changes a de-identified export. Add --deidentify, or leave it out.")
        if options.deidentified and not self.deidentifies:
            raise SleepQCError(f"{self.label} cannot be de-identified, because it needs dates or names.")

    def content(self, source: ExportSource) -> Iterator[bytes]:
        """The export as the parts of one file, which is a zip archive for a format that has `files`."""
        self.check(source.options)
        return iter(self.chunks(source) if self.chunks else [zipped(self.files(source) if self.files else ())])
