"""The one table of keys. It feeds the key handler, the buttons' hints, the help and the tests."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shortcut:
    command: str  # a name in assets/recording/commands.mjs
    keys: tuple[str, ...]  # as KeyboardEvent.key names them; Control also stands for the Mac's Command
    label: str
    group: str


_GROUPS: dict[str, tuple[tuple[str, tuple[str, ...], str], ...]] = {
    "Decide a night": (
        ("accept", ("Enter",), "Accept, and go to the next night to review"),
        ("no_sleep", ("s",), "No sleep"),
        ("exclude", ("x",), "Exclude with a reason, or include again"),
        ("exclude_unworn", ("e",), "Exclude all off-wrist nights without sleep"),
        ("add", ("a",), "Add a missed sleep"),
        ("adopt", ("l",), "Use the next lane's night"),
        ("explain", ("y",), "Say why you changed it"),
        ("note", ("n",), "Write a note"),
        ("reset", ("r",), "Reset to automatic"),
        ("undo", ("Control+z", "u"), "Undo"),
        ("redo", ("Control+y", "Control+Shift+z"), "Redo"),
    ),
    "Move an edge": (
        ("pick_onset", ("o",), "Pick the onset"),
        ("pick_offset", ("w",), "Pick the offset (waking)"),
        ("earlier", ("ArrowLeft",), "1 minute earlier"),
        ("later", ("ArrowRight",), "1 minute later"),
        ("much_earlier", ("Shift+ArrowLeft",), "10 minutes earlier"),
        ("much_later", ("Shift+ArrowRight",), "10 minutes later"),
        ("other_time", ("v",), "Jump to its other likely time, or back"),
        ("snap", ("p",), "Snap it to the nearest press or diary time"),
        ("type", ("t",), "Type the picked edge's time"),
        ("cancel", ("Escape",), "Cancel a move, or let go of a nap or mark"),
    ),
    "Naps and marks": (
        ("nap", ("Shift+n",), "Draw a nap"),
        ("bed", ("Shift+b",), "Set the time in bed"),
        ("split", ("Shift+s",), "Split a sleep at a time awake"),
        ("off_wrist", ("Shift+o",), "Mark time as off wrist"),
        ("worn", ("Shift+w",), "Mark time as worn"),
        ("trim_start", ("<",), "Trim the recording's start"),
        ("trim_end", (">",), "Trim the recording's end"),
        ("pick_annotation", ("i",), "Pick the next nap or mark"),
        ("slide_earlier", ("Control+ArrowLeft",), "Move all of it 5 minutes earlier"),
        ("slide_later", ("Control+ArrowRight",), "Move all of it 5 minutes later"),
        ("remove", ("Delete", "Backspace"), "Delete it"),
        ("make_main", ("Shift+m",), "Make the nap the main sleep"),
        ("merge_earlier", ("(",), "Merge the nap with the sleep before"),
        ("merge_later", (")",), "Merge the nap with the sleep after"),
    ),
    "Get around": (
        ("previous_night", ("ArrowUp", "k"), "Previous night"),
        ("next_night", ("ArrowDown", "j"), "Next night"),
        ("review_next", ("g",), "Review next; in the queue, skip this night"),
        ("leave_queue", ("q",), "Leave the queue, and stay in this recording"),
        ("study", ("b",), "Back to the study"),
        ("nights_tab", ("1",), "Nights tab"),
        ("maps_tab", ("2",), "Maps tab"),
        ("rhythm_tab", ("3",), "Rhythm tab"),
        ("wasserstein_tab", ("4",), "Wasserstein tab"),
        ("trends_tab", ("5",), "Trends tab"),
        ("history_tab", ("6",), "History tab"),
        ("help", ("?",), "This help"),
    ),
    "Zoom": (
        ("zoom_in", ("+", "="), "Zoom in on the picked edge"),
        ("zoom_out", ("-",), "Zoom out"),
        ("zoom_fit", ("0",), "Show the whole day"),
        ("pan_left", (",",), "Pan earlier"),
        ("pan_right", (".",), "Pan later"),
    ),
    "Whole recording": (
        ("method", ("m",), "Choose the detector and its settings"),
        ("accept_confident", ("Shift+a",), "Accept its confident nights, or the study's"),
        ("confirm_ch", ("c",), "Confirm the CH flag"),
        ("dismiss_ch", ("d",), "Dismiss the CH flag"),
        ("join", ("Shift+j",), "Join it with other files, or separate them"),
        ("flag_recording", ("Shift+f",), "Flag it, or remove your flag"),
        ("exclude_recording", ("Shift+x",), "Exclude it, or include it again"),
        ("sign_off", ("Shift+d",), "Sign it off, or reopen it"),
    ),
    "Two reviewers": (
        ("adjudicate", ("Shift+g",), "Go to the nights where they differ"),
        ("use_first", ("f",), "Use the first reviewer's night"),
        ("use_second", ("h",), "Use the second reviewer's night"),
    ),
}

SHORTCUTS = {row[0]: Shortcut(*row, group) for group, rows in _GROUPS.items() for row in rows}

_KEY_CAPS = {
    "ArrowLeft": "←",
    "ArrowRight": "→",
    "ArrowUp": "↑",
    "ArrowDown": "↓",
    "Control": "Ctrl",
    "Escape": "Esc",
    "Delete": "Del",
    "Backspace": "⌫",
}


def key_cap(key: str) -> str:
    """`Control+z` as it is printed on the keyboard: `Ctrl+Z`."""
    return "+".join(_KEY_CAPS.get(part, part.capitalize()) for part in key.split("+"))
