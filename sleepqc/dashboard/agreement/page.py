"""The Agreement page's frame: three tabs, each at an address of its own."""

from dash import Dash, dcc, html
from dash.development.base_component import Component

from sleepqc.dashboard.agreement import assigned, methods, paired, sending
from sleepqc.dashboard.watch import Watch
from sleepqc.dashboard.widgets import attributes
from sleepqc.study.study import Study

PATH = "/agreement"
REVIEWERS, CORRECTIONS = f"{PATH}/reviewers", f"{PATH}/corrections"
TABS = {PATH: "Methods", REVIEWERS: "Between reviewers", CORRECTIONS: "Automatic and corrected"}


def layout(path: str, study: Study, study_id: str, watch: Watch) -> Component:
    """The Agreement page at `path`, which is one of `TABS`."""
    if path == PATH:
        content = methods.layout(study_id)
    elif path == REVIEWERS:
        findings = html.Div([*assigned.layout(study), paired.layout("reviewers")], className="findings")
        content = [sending.layout(study), findings]
    else:
        content = [html.Div(paired.layout("corrections"), className="findings")]
    tabs = [
        html.Span(label, className="tab", **attributes(aria_current="page"))
        if tab == path
        else dcc.Link(label, href=tab, className="tab")
        for tab, label in TABS.items()
    ]
    return html.Div(
        [
            html.Header([dcc.Link("‹ Study", href="/"), html.H2("Agreement"), html.Nav(tabs)]),
            html.Div(content),
            dcc.Store(id="agreement-study", data=study_id),
            dcc.Store(id="agreement-changed"),  # a recording was sent or withdrawn, or the tolerance was set
        ],
        className="agreement",
        **watch.following("study-changed"),
    )


def register(app: Dash, study: Study) -> None:
    for part in (methods, sending, assigned, paired):
        part.register(app, study)
