"""The tabs beside Nights. Each module has `layout(opened)`, drawn when its tab is chosen, and `register(app, study)`.

Their callbacks find the recording's name in `shown-tab`, and hear of edits from `revision`. Clicks on their plots
are taken by assets/recording/clicks.mjs.
"""

from sleepqc.dashboard.commands import Command
from sleepqc.dashboard.recording.tabs import history, maps, rhythm, trends, wasserstein

TABS = {"maps": maps, "rhythm": rhythm, "wasserstein": wasserstein, "trends": trends, "history": history}

TAB_COMMANDS = [
    Command(f"{name}_tab", (str(number),), f"{name.capitalize()} tab", name.capitalize(), tab=name)
    for number, name in enumerate(("nights", *TABS), 1)
]
