"""pyActigraphy's diary, with the ID above TYPE, START and END, and its log of times to mask."""

from dataclasses import replace

from sleepqc.diaries.entry import DiaryTable
from sleepqc.diaries.layouts.plain import rows_of
from sleepqc.diaries.layouts.sheet import DiarySheet
from sleepqc.tables import cells


def read(sheet: DiarySheet) -> DiaryTable | None:
    if sheet.keys[:3] == ["mask", "starttime", "stoptime"]:
        rows = rows_of(sheet, {"onset": 1, "offset": 2}, {})
        return DiaryTable("pyActigraphy mask log", [replace(row, kind="off_wrist") for row in rows])
    titles = [title for title in map(cells.split, sheet.top[:-1]) if title and cells.key(title[0]) == "subjectid"]
    at = sheet.columns
    if not (titles and {"type", "start", "end"} <= at.keys()):
        return None
    columns = {"type": at["type"], "onset": at["start"], "offset": at["end"]}
    subject = "".join(titles[0][1:2])
    rows = [replace(row, id=subject) for row in rows_of(sheet, columns, {})]
    return DiaryTable("pyActigraphy diary", rows, named_by_file=True)
