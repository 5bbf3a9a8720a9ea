"""Sleep diaries: reading them, and placing their entries on a recording's clock."""

from sleepqc.diaries.book import DiaryBook, Excerpt
from sleepqc.diaries.entry import Diary, DiaryEpisode, Wearer
from sleepqc.diaries.files import read_diary

__all__ = ["Diary", "DiaryBook", "DiaryEpisode", "Excerpt", "Wearer", "read_diary"]
