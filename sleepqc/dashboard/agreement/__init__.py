"""The Agreement page."""

from sleepqc.dashboard.agreement.page import PATH, layout, register

__all__ = ["PATH", "layout", "register"]
