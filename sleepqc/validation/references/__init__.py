"""The references against which methods are measured: presses, diaries, reviewed nights and files."""
