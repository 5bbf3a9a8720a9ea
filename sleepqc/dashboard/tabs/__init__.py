"""The tabs beside Nights. Each module has `layout(opened)`, drawn when its tab is chosen, and `register(app, study)`.

Their callbacks find the recording's name in `shown-tab`, hear of edits from `revision`, and select a night by
writing its date to `open-night`.
"""

from sleepqc.dashboard.tabs import maps, rhythm, wasserstein

TABS = {"maps": maps, "rhythm": rhythm, "wasserstein": wasserstein}
