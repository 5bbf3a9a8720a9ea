"""The references against which methods are measured: presses, diaries, reviewed nights, vendors and files."""
