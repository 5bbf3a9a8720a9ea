"""The one table of commands. The keys, the help, the buttons, the history's words and the scripts all read it.

A row that `sends` an edit needs no script. Any other key or button has a function of its name in
assets/recording/commands.mjs or assets/study/commands.mjs. The tabs' keys come from recording/tabs/__init__.py.
"""

from dataclasses import dataclass, field
from typing import Literal

# In the More menu, in the CH banner, beside Mark, for a picked nap, for a disputed night, and in the night's panel.
Toolbar = Literal["recording", "ch", "mark", "nap", "sides", "night"]


@dataclass(frozen=True)
class AnnotationKind:
    """A kind of span that a reviewer draws beside the main sleep. Its command draws one, and is its edit too."""

    name: str
    tint: str
    how: str  # the hint for a new one
    then: str = ""  # and for a saved one
    of_night: bool = False  # or else of the recording
    fixed_edge: Literal["onset", "offset", ""] = ""  # at an end of the recording
    edge_name: str = ""  # of the other edge


@dataclass(frozen=True)
class Command:
    """What a key or a button does, or an action in the log."""

    name: str
    keys: tuple[str, ...] = ()  # as KeyboardEvent.key names them; Control also stands for the Mac's Command
    help: str = ""  # its line in the help, and its button's tooltip
    button: str = ""  # the text, which a view may change
    toolbar: Toolbar | None = None  # without one, a page places the button by name
    history: str = ""  # the words for it in the history; without them, its name
    sends: Literal["recording", "night", "nap"] | None = None  # an edit of this name, for the selected one of these
    details: dict[str, str] = field(default_factory=dict)  # further fields of that edit
    verdict: bool = False  # it decides a night, so it waits until that night is on the screen
    repeats: bool = False  # a double click does it twice, and so does its letter typed twice
    at_once: bool = False  # it shows before it is known that its letter starts no word: see assets/shared/typing.mjs
    takes_text: bool = False  # a capital after its letter is for the field that it opens
    reasons: tuple[str, ...] = ()  # on offer when it asks for one
    draws: AnnotationKind | None = None
    tab: str = ""  # that it shows


_DRAW = "Drag across {}. Or set its times and press Enter."
_ADJUST = "Drag its edges, or drag its bar in the Episodes lane."
_ADJUST_WEAR = f"{_ADJUST} The analysis follows each change."
_BED = "Drag the edges to the times of going to bed and rising."
_TRIM = "Click where the recording should {}. Or set the time and press Enter."
_TRIMMED = "The data {} this edge are left out. The file stays as it is."
_TEAL, _PURPLE, _BROWN, _GREY = "#0f766e", "#6b3fa0", "#9a5b00", "#4b5565"

# fmt: off
HELP = {  # by the help's headings
    "Decide a night": (
        Command("accept", ("Enter",), "Accept, and go to the next night to review", "Accept",
                history="accepted", verdict=True),
        Command("no_sleep", ("s",), "No sleep", "No sleep", verdict=True, at_once=True),
        Command("exclude", ("x",), "Exclude with a reason, or include again", "Exclude",
                history="excluded", verdict=True, takes_text=True,
                reasons=("Off wrist", "Incomplete data", "Device fault", "Illness or travel", "Cannot be scored")),
        Command("exclude_unworn", ("e",), "Exclude all off-wrist nights without sleep", "Exclude all off-wrist nights",
                toolbar="night", history="off-wrist nights excluded", sends="night"),
        Command("add", ("a",), "Add a missed sleep", "Add sleep", history="added sleep", sends="night", verdict=True),
        Command("adopt", ("l",), "Use the next lane's night", history="times replaced", at_once=True),
        Command("explain", ("y",), "Say why you changed it", "Say why", history="reason", takes_text=True,
                reasons=("Quiet but awake", "Restless sleep", "Button press", "Diary", "Light", "Off wrist")),
        Command("note", ("n",), "Write a note", takes_text=True),
        Command("reset", ("r",), "Reset to automatic", "Reset to automatic", sends="night"),
        Command("undo", ("Control+z",), "Undo", "Undo", repeats=True),
        Command("redo", ("Control+y", "Control+Shift+z"), "Redo", "Redo", repeats=True),
    ),
    "Move an edge": (
        Command("pick_onset", ("o",), "Pick the onset", at_once=True),
        Command("pick_offset", ("w",), "Pick the offset (waking)", at_once=True),
        Command("earlier", ("ArrowLeft",), "1 minute earlier"),
        Command("later", ("ArrowRight",), "1 minute later"),
        Command("much_earlier", ("Shift+ArrowLeft",), "10 minutes earlier"),
        Command("much_later", ("Shift+ArrowRight",), "10 minutes later"),
        Command("other_time", ("v",), "Jump to its other likely time, or back", at_once=True),
        Command("snap", ("p",), "Snap it to the nearest press or diary time", "Snap edge", at_once=True),
        Command("type", ("t",), "Type the picked edge's time", history="typed time", takes_text=True),
        Command("cancel", ("Escape",), "Cancel a move, or let go of a nap or mark", "Done"),
    ),
    "Naps and marks": (
        Command("nap", ("Shift+n",), "Draw a nap", "Nap", toolbar="mark", history="change of naps",
                draws=AnnotationKind("Nap", _TEAL, _DRAW.format("the nap"), _ADJUST, of_night=True)),
        Command("bed", ("Shift+b",), "Set the time in bed", "In bed", toolbar="mark", history="time in bed",
                draws=AnnotationKind("In bed", _PURPLE, f"{_BED} Or set them and press Enter.", _BED, of_night=True)),
        Command("split", ("Shift+s",), "Split a sleep at a time awake", "Split", toolbar="mark",
                draws=AnnotationKind("Awake", _BROWN,
                                     _DRAW.format("the time awake, and the shorter part becomes a nap"),
                                     of_night=True)),
        Command("off_wrist", ("Shift+o",), "Mark time as off wrist", "Off wrist",
                toolbar="mark", history="off-wrist mark",
                draws=AnnotationKind("Off wrist", _GREY, _DRAW.format("the time off the wrist"), _ADJUST_WEAR)),
        Command("worn", ("Shift+w",), "Mark time as worn", "Worn", toolbar="mark", history="worn mark",
                draws=AnnotationKind("Worn", _BROWN, _DRAW.format("the time that was worn after all"), _ADJUST_WEAR)),
        Command("trim_start", ("<",), "Trim the recording's start", "Trim start", toolbar="recording",
                draws=AnnotationKind("Trimmed start", _GREY, _TRIM.format("start"), _TRIMMED.format("before"),
                                     fixed_edge="onset", edge_name="Recording start")),
        Command("trim_end", (">",), "Trim the recording's end", "Trim end", toolbar="recording",
                draws=AnnotationKind("Trimmed end", _GREY, _TRIM.format("end"), _TRIMMED.format("after"),
                                     fixed_edge="offset", edge_name="Recording end")),
        Command("pick_annotation", ("i",), "Pick the next nap or mark"),
        Command("slide_earlier", ("Control+ArrowLeft",), "Move all of it 5 minutes earlier"),
        Command("slide_later", ("Control+ArrowRight",), "Move all of it 5 minutes later"),
        Command("remove", ("Delete", "Backspace"), "Delete it", "Delete"),
        Command("make_main", ("Shift+m",), "Make the nap the main sleep", "Make main sleep",
                toolbar="nap", history="nap made main sleep", sends="nap"),
        Command("merge_earlier", ("(",), "Merge the nap with the sleep before", "Merge with earlier",
                toolbar="nap", sends="nap", details={"command": "merge", "edge": "onset"}),
        Command("merge_later", (")",), "Merge the nap with the sleep after", "Merge with later",
                toolbar="nap", sends="nap", details={"command": "merge", "edge": "offset"}),
    ),
    "Get around": (
        Command("previous_night", ("ArrowUp", "k"), "Previous night", repeats=True),
        Command("next_night", ("ArrowDown", "j"), "Next night", repeats=True),
        Command("review_next", ("g",), "Review next; in the queue, skip this night", "Review next"),
        Command("leave_queue", ("q",), "Leave the queue, and stay in this recording", "×"),
        Command("study", ("b",), "Back to the study"),
        Command("help", ("?",), "This help", "Keys"),
    ),
    "Zoom": (
        Command("zoom_in", ("+", "="), "Zoom in on the picked edge", "+", repeats=True, at_once=True),
        Command("zoom_out", ("-",), "Zoom out", "−", repeats=True, at_once=True),
        Command("zoom_fit", ("0",), "Show the whole day", "Whole day", at_once=True),
        Command("pan_left", (",",), "Pan earlier", repeats=True, at_once=True),
        Command("pan_right", (".",), "Pan later", repeats=True, at_once=True),
        Command("taller", ("]",), "Make the activity taller", "↑", repeats=True, at_once=True),
        Command("lower", ("[",), "Make the activity lower", "↓", repeats=True, at_once=True),
        Command("unfold", ("Shift+l",), "Show each detector's lane, or fold them"),
    ),
    "Whole recording": (
        Command("method", ("m",), "Choose the detector and its settings", "Detector", toolbar="recording"),
        Command("accept_confident", ("Shift+a",), "Accept its confident nights, or the study's",
                "Accept the confident nights", toolbar="recording", history="confident nights accepted"),
        Command("confirm_ch", ("c",), "Confirm the CH flag", "Confirm flag",
                toolbar="ch", history="CH flag confirmed", sends="recording"),
        Command("dismiss_ch", ("d",), "Dismiss the CH flag", "Dismiss flag",
                toolbar="ch", history="CH flag dismissed", sends="recording"),
        Command("join", ("Shift+j",), "Join it with other files, or separate them", "Join files", toolbar="recording"),
        Command("flag_recording", ("Shift+f",), "Flag it, or remove your flag", "Flag recording", toolbar="recording",
                history="recording flagged"),
        Command("exclude_recording", ("Shift+x",), "Exclude it, or include it again", "Exclude recording",
                toolbar="recording", history="recording excluded"),
        Command("sign_off", ("Shift+d",), "Sign it off, or reopen it", "Sign off", history="signed off"),
    ),
    "Two reviewers": (
        Command("adjudicate", ("Shift+g",), "Go to the nights where they differ", "Adjudicate"),
        Command("use_first", ("f",), "Use the first reviewer's night",
                toolbar="sides", history="chose first review", sends="night"),
        Command("use_second", ("h",), "Use the second reviewer's night",
                toolbar="sides", history="chose second review", sends="night"),
    ),
}
# fmt: on

_WITHOUT_KEYS = (
    Command("show_settings", button="Settings"),
    Command("show_export", help="Download tables, or files for other tools", button="Export"),
    Command("show_import", help="Import a nights table corrected in a spreadsheet", button="Import corrections"),
    Command("choose_corrections", button="Choose file…"),
    Command("show_folders", button="Open folder"),
    Command("folder_up", button="↑ Up", repeats=True),
    Command("open_folder", button="Open this folder"),
    Command("show_open_study", button="Go to that study"),
    Command("choose_files", button="Add files"),
    Command("add_to_demo", button="Add to the demo anyway"),
    Command("cancel_uploads", button="Cancel"),
    Command("close_uploads", button="Close"),
    Command(
        "take_back",
        help="Nights that a person has decided since stay as they are (Ctrl+Z)",
        button="Undo",
        history="bulk acceptance undone",
    ),
    Command("queue_order", help="Go person by person, or take the most doubtful nights first", button="Order"),
    Command("accept_scanned", history="rest accepted"),
    Command("use_times"),
    Command("open_night"),
    Command("restore", history="restored"),
    Command("move", history="moved edge"),
    Command("include", history="included"),
    Command("include_recording", history="recording included"),
    Command("unflag_recording", history="flag removed"),
    Command(
        "accept_rest", help="Accept the study's confident nights in one step", button="Accept the confident nights"
    ),
    Command("review_rest", help="Go through the confident nights too", button="Review them one by one"),
    Command("reopen", history="reopened", reasons=("Scoring error", "New data", "New diary")),
    Command("import", history="imported"),
    Command("set_method", history="detector"),
    Command("assign", history="second review"),
)

# All that a plain review needs. The help leads with these.
FIRST_KEYS = (
    "review_next",
    "accept",
    "pick_onset",
    "pick_offset",
    "earlier",
    "later",
    "no_sleep",
    "exclude",
    "type",
    "undo",
)

COMMANDS = {command.name: command for rows in (*HELP.values(), _WITHOUT_KEYS) for command in rows}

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
    """A key as the keyboard prints it: `Ctrl+Z` for `Control+z`."""
    return "+".join(_KEY_CAPS.get(part, part.capitalize()) for part in key.split("+"))
