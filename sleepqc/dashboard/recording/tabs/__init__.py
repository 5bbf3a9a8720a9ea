"""The tabs beside Nights. Each module has `layout(opened)`, drawn when its tab is chosen, and `register(app, study)`.

Their callbacks hear of the selected night, and of edits, from the store `shown-night`. assets/recording/tabs/ sets it,
and takes the clicks on their plots. A tab that lays out `bar()` of finding.py also has `finding(opened)`.
"""

from sleepqc.dashboard.commands import Command
from sleepqc.dashboard.recording.tabs import history, maps, rhythm, trends, wasserstein

TABS = {"maps": maps, "rhythm": rhythm, "wasserstein": wasserstein, "trends": trends, "history": history}

TAB_COMMANDS = [
    Command(f"{name}_tab", (str(number),), f"{name.capitalize()} tab", name.capitalize(), tab=name)
    for number, name in enumerate(("nights", *TABS), 1)
]
