"""How much input sleepqc takes. Each limit lies well above real use, and docs/formats.md states them all."""

from sleepqc.clock import DAY
from sleepqc.errors import UnreadableError

MB, GB = 1024**2, 1024**3

# Sizes count after unpacking.
MAX_RAW_BYTES = 64 * GB  # four months of CSV at 100 Hz
MAX_TABLE_BYTES = 2 * GB  # two years of 1 s epochs
MAX_WORKBOOK_BYTES = 512 * MB
MAX_PACKING = 200  # recordings shrink 3 to 30 times, and one line repeated without end 300 to 1,000 times
ANY_PACKING_BYTES = 16 * MB  # up to here a file may be all zeros
ANY_START_PACKING_BYTES = 1 * GB  # a .gz may begin with this much, as days of idle sleep in the post do
ANY_WORKBOOK_PACKING_BYTES = 1 * MB  # XML takes far longer to read than text

MAX_LINE_CHARACTERS = 4 * MB
MAX_COLUMNS = 1_000  # not counting the empty ones that pad a row
MAX_BLANK_LINES = 2_000_000  # beyond one for each filled line; a spreadsheet may save a million
MAX_SHEET_ROWS = 1_048_576  # as in Excel and LibreOffice
MAX_WORKBOOK_CELLS = 30_000_000

MAX_EPOCHS = 100_000_000
MAX_YEARS = 20
MAX_EMPTY_DAYS = 90  # unless the rows cover more time than the gaps

MAX_RAW_DAYS = 366
MAX_RAW_EMPTY_DAYS = 31
MAX_IDLE_DAYS = 93


def size_text(size: int) -> str:
    return f"{size / GB:g} GB" if size >= GB else f"{size / MB:g} MB"


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise UnreadableError(f"The file holds more than {size_text(limit)} of data. Split it into shorter recordings.")


def check_packing(unpacked: int, packed: int, allowance: int) -> None:
    if unpacked > max(allowance, MAX_PACKING * packed):
        raise UnreadableError(
            f"The file unpacks to more than {MAX_PACKING} times its size, which is too large for a recording. "
            "If it is one, unpack it or save it as .csv."
        )


def check_line(characters: int) -> None:
    if characters > MAX_LINE_CHARACTERS:
        raise UnreadableError(
            f"A line is longer than {size_text(MAX_LINE_CHARACTERS)}, so the file is damaged or no table. "
            "Copy or export it again."
        )


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise UnreadableError(f"The table has more than {MAX_COLUMNS:,} columns. Delete those that are not needed.")


def check_span(epochs: int, epoch_s: int) -> None:
    if epochs * epoch_s > MAX_YEARS * 365.25 * DAY:
        raise UnreadableError(f"The file spans more than {MAX_YEARS} years. Check its dates, or split it.")
    if epochs > MAX_EPOCHS:
        raise UnreadableError(f"The file spans more than {MAX_EPOCHS:,} epochs. Split it, or export longer epochs.")
