"""The entries of the legend that the plots over time share."""

from dash.development.base_component import Component

from sleepqc.dashboard.recording.tabs.shown import OpenTab
from sleepqc.dashboard.widgets import plot_key
from sleepqc.figures import sleeps, style


def night_keys(opened: OpenTab) -> list[Component]:
    """The keys to the nights and to the wear, as far as this recording has them."""
    keys = [plot_key("Sleep", sleeps.SLEEP, "The nights as they stand now. Lines mark the selected one's edges")]
    if any(night.naps for night in opened.nights):
        keys.append(plot_key("Nap", sleeps.NAP, "A sleep beside the night's main one"))
    if any(night.status == "excluded" for night in opened.nights):
        keys.append(plot_key("Excluded", sleeps.EXCLUDED, "The 24 hours of a night that does not count"))
    if opened.analysis.wear.not_worn:
        keys.append(plot_key("Not worn", style.OFF_WRIST, "The watch was off, or recorded nothing", "hatch"))
    return keys
