"""One recording's page. Its frame is the same for all, so assets/recording/ can fill it with another at once."""

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard import reports
from sleepqc.dashboard.recording import join_dialog, legend, method_dialog, results
from sleepqc.dashboard.recording.tabs import TAB_COMMANDS, TABS, finding
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, Shown, open_tab
from sleepqc.dashboard.widgets import attributes, button, call_script, command_button, menu, message_page, toolbar
from sleepqc.review.render_key import render_key
from sleepqc.review.review import Review
from sleepqc.study.study import Study

CONFIDENCE_HINT = "The chance that both automatic times are within an hour of the truth"
CH_HINT = "How much better this detector's nights separate rest from activity than a fixed schedule does. 100 passes."
CORRECTED_HINT = "The CH gain with your corrections. A true correction can lower it, so do not edit to raise it."


def layout(review: Review) -> Component:
    if review.problem:
        return message_page("This file cannot be used", review.problem)
    if not review.analysis:
        return message_page(
            "Waiting for the analysis",
            f"{review.name} opens here as soon as it is analysed. If the analysis has stopped, press Resume above.",
            dcc.Store(id="waiting-for", data=review.name),
            dcc.Interval(id="waiting", interval=250, max_intervals=1),
        )
    nights = [html.Div([_editor(), _actogram()], className="plots"), _panel()]
    return html.Div(
        [
            dcc.Store(
                id="place",
                data={"recording": review.name, "render_key": render_key(review), "revision": review.revision},
            ),
            dcc.Store(id="opened"),
            dcc.Store(id="said"),
            dcc.Store(id="shown-tab"),
            dcc.Store(id="shown-night"),
            _header(),
            _banners(),
            method_dialog.layout(),
            join_dialog.layout(),
            html.Div(nights, id="nights-panel", role="tabpanel", className="nights"),
            html.Div(id="tab-panel", role="tabpanel", hidden=True),
        ],
        className="recording",
    )


def register(app: Dash, study: Study) -> None:
    # Dash runs a callback for a newly drawn page only if it has an output there.
    call_script(app, "openRecording", Output("opened", "data"), Input("place", "data"))
    call_script(app, "say", Input("said", "data"))
    call_script(app, "usePalette", Input("palette", "data"))

    method_dialog.register(app, study)
    join_dialog.register(app, study)
    for tab in TABS.values():
        tab.register(app, study)

    @app.callback(Output("tab-panel", "children"), Input("shown-tab", "data"), prevent_initial_call=True)
    def draw_tab(shown: Shown) -> Component:
        return html.Div(TABS[shown["tab"]].layout(open_tab(study, shown)), id=f"{shown['tab']}-panel")

    @app.callback(Output("tab-finding", "children"), SHOWN_NIGHT)
    def say_finding(shown: Shown) -> list[Component]:
        if not (find := getattr(TABS[shown["tab"]], "finding", None)):
            raise PreventUpdate
        opened = open_tab(study, shown)
        return finding.filled(opened, find(opened))

    @app.callback(
        Output("page-ready", "data"),
        Output("waiting", "max_intervals"),
        Input("waiting", "n_intervals"),
        State("waiting-for", "data"),
        prevent_initial_call=True,
    )
    def open_when_analysed(ticks: int | None, name: str) -> tuple[object, object]:
        """Redraws the page once it is analysed, or allows one more tick: Dash drops an answer that is overtaken."""
        if not ticks:
            raise PreventUpdate
        if name in study.entries and study.review(study.entries[name]).status == "pending":
            return no_update, ticks + 1
        return name, no_update


def _header() -> Component:
    tabs = [
        html.Button(
            each.button,
            role="tab",
            className="tab",
            disable_n_clicks=True,
            **attributes(id=each.name, data_command=each.name),
        )
        for each in TAB_COMMANDS
    ]
    about = [html.P(id="recording-file"), html.P(id="recording-wear")]
    items = [*toolbar("recording", show_key=True), reports.recording_button(), html.Div(about, className="about")]
    title = [
        dcc.Link("‹ Study", href="/", className="button quiet"),
        html.H1(id="recording-title"),
        html.Span(id="recording-facts"),
        menu("More", items, id="more"),
        command_button("sign_off"),
        command_button("review_next", show_key=True),
    ]
    queue = [
        html.Strong(id="queue-left"),
        command_button("queue_order", "small"),
        command_button("leave_queue", "quiet small"),
    ]
    status = [
        html.Div(tabs, role="tablist"),
        html.Span(id="recording-progress", className="muted"),
        html.Span(id="ch-badge", className="badge", title=CH_HINT),
        html.Span(id="ch-corrected", className="badge", title=CORRECTED_HINT, hidden=True),
        html.Div(queue, id="queue", hidden=True),
    ]
    return html.Div([html.Div(title, className="title-row"), html.Div(status, className="tab-row")], className="head")


def _banners() -> Component:
    ch = [
        html.P([html.Strong(id="ch-headline"), " ", html.Span(id="ch-text")]),
        button("Show why", id="ch-why", data_command="rhythm_tab"),
        *toolbar("ch", show_key=True),
    ]
    team = html.P(id="team-note", hidden=True)
    return html.Div(
        [team, html.Div(ch, id="ch-banner", className="banner", hidden=True), html.Ul(id="remarks", tabIndex=0)]
    )


def _editor() -> Component:
    tools = [
        html.Div([html.Span("Mark"), *toolbar("mark", "small"), command_button("snap", "small")], id="tools"),
        _annotation_tools(),
        command_button("zoom_out", "small"),
        command_button("zoom_in", "small"),
        command_button("zoom_fit", "small"),
        legend.layout(),
    ]
    plot = html.Div(html.Div(id="night-graph"), id="plot")
    scale = html.Div(
        [html.Span("Scale"), command_button("lower", "small"), command_button("taller", "small")], id="scale"
    )
    return html.Section(
        [html.Div(tools, className="toolbar"), html.Div([plot, scale, html.Div(id="overlay")], id="editor")],
        className="card night",
        **attributes(aria_label="The selected night"),
    )


def _annotation_tools() -> Component:
    def time_field(edge: str, label: str) -> Component:
        parts = [html.Label(label, htmlFor=f"annotation-{edge}-time"), html.Span(id=f"annotation-{edge}-slot")]
        return html.Span(parts, id=f"annotation-{edge}-field", className="annotation-field")

    return html.Div(
        [
            html.Strong(id="annotation-name"),
            time_field("onset", "from"),
            time_field("offset", "to"),
            html.Span(id="annotation-duration"),
            button("Save", "small primary", id="annotation-save", data_command="accept"),
            command_button("remove", "small"),
            command_button("cancel", "small"),
        ],
        id="annotation-tools",
        hidden=True,
    )


def _actogram() -> Component:
    return html.Section(
        [
            html.Div([html.Strong("All nights"), html.Div(id="actogram-hours")], className="actogram-axis"),
            html.Div([html.Div(id="actogram-rows"), html.Img(id="actogram-image", alt="")], className="actogram-body"),
        ],
        className="card actogram",
        tabIndex=0,
        **attributes(aria_label="All nights"),
    )


def _panel() -> Component:
    def time_field(edge: str) -> Component:
        return html.Div([html.Label(edge.capitalize(), htmlFor=f"{edge}-time"), html.Div(id=f"{edge}-slot")])

    duration = html.Div([html.Span("Duration", className="label"), html.Output(id="night-duration")])
    decision = [
        html.Div([html.H2(id="night-title"), html.Span(id="night-state", className="badge")], className="spread"),
        html.Div([time_field("onset"), time_field("offset"), duration], id="night-times", className="times"),
        html.Div(
            [command_button("accept", "primary", show_key=True), command_button("add", show_key=True)], className="row"
        ),
        html.Div(
            [command_button("no_sleep", show_key=True), command_button("exclude", show_key=True)], className="row"
        ),
    ]
    rest = html.Div([command_button("accept_rest", "primary"), command_button("review_rest")], id="queue-rest")
    record = [
        html.Div([html.P(id="night-verdict"), command_button("explain", "link")]),
        *(html.P(id=f"night-{name}") for name in ("auto", "signs", "own", "diary")),
    ]
    evidence = [
        html.Div([html.P(id="queue-ending", role="status"), rest], id="queue-end", hidden=True),
        html.Div(
            [html.P(id="annotation-hint"), *toolbar("nap", "small", show_key=True)], id="annotation-card", hidden=True
        ),
        html.Div([html.P(id="sides-text"), *toolbar("sides", show_key=True)], id="sides", hidden=True),
        html.P(id="night-doubt", role="alert", hidden=True),
        html.P(id="night-warning", hidden=True),
        html.Ul(id="night-flags"),
        *toolbar("night", show_key=True),
        html.P(id="confidence", title=CONFIDENCE_HINT, hidden=True),
        results.layout(),
        html.Div(record, className="record"),
        html.Details([html.Summary("Why it was flagged"), html.Ul(id="settled-flags")], id="settled", hidden=True),
        html.P("If the blue band is wrong, drag its edges.", id="night-hint", hidden=True),
        html.P("Every night here is decided. Press G to go on with the study.", id="recording-done", hidden=True),
    ]
    note = html.Textarea(
        id="note",
        rows=1,
        placeholder="Just type to write a note",
        disable_n_clicks=True,
        **attributes(aria_label="Note"),
    )
    buttons = html.Div([command_button(name, "small") for name in ("undo", "redo", "reset")], className="row")
    return html.Aside(
        [html.Div(decision), html.Div(evidence, className="evidence", tabIndex=0), html.Div([note, buttons])],
        className="card panel",
    )
