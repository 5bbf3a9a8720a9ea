"""The Agreement page."""

from sleepqc.dashboard.agreement.page import PATH, TABS, layout, register

__all__ = ["PATH", "TABS", "layout", "register"]
