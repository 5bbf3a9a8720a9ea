from dash import Dash
from dash.development.base_component import Component

from sleepqc.dashboard.opened import Opened
from sleepqc.review.study import Study


def layout(opened: Opened) -> list[Component]:
    return []


def register(app: Dash, study: Study) -> None:
    pass
