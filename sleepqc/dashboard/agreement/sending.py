"""The form that sends recordings to a second reviewer."""

import time
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard.auth.identity import account_names
from sleepqc.dashboard.widgets import callback_button, first_lines
from sleepqc.errors import SleepQCError
from sleepqc.store.accounts import LONGEST_NAME
from sleepqc.study import second_review
from sleepqc.study.study import Study
from sleepqc.text import counted

SAMPLE, CHOSEN = "A random sample", "Recordings that I choose"
FIELDS = [f"send-{name}" for name in ("to", "how", "percent", "seed", "chosen")]
PAUSE_S = 0.4  # in typing, before the sample is drawn
ABOUT = "Another person reviews some recordings afresh, without seeing the first review."
ABOUT_THE_NAME = "They type their name in the Reviewer box."


def layout(study: Study) -> Component:
    def field(name: str, label: str, control: Component) -> Component:
        return html.Div([html.Label(label, htmlFor=f"send-{name}"), control])

    def typed(name: str, label: str, value: str, **more: Any) -> Component:
        return field(name, label, dcc.Input(value, id=f"send-{name}", debounce=PAUSE_S, autoComplete="off", **more))

    if accounts := account_names(study):
        who = field("to", "Send to", dcc.Dropdown(accounts, id="send-to", placeholder="Choose an account"))
    else:
        who = typed("to", "Send to", "", placeholder="Second reviewer's name", maxLength=LONGEST_NAME)
    sample = [typed("percent", "Share (%)", "10", inputMode="numeric"), typed("seed", "Seed", "1", inputMode="numeric")]
    chooser = dcc.Dropdown(list(study.entries), [], id="send-chosen", multi=True, placeholder="Choose", maxHeight=280)
    form = [
        html.H2("Second review"),
        html.P(ABOUT if accounts else f"{ABOUT} {ABOUT_THE_NAME}", className="muted"),
        who,
        dcc.RadioItems([SAMPLE, CHOSEN], SAMPLE, id="send-how"),
        html.Div([*sample, html.P("The same seed, the same sample.", className="muted")], id="send-sample"),
        html.Div(field("chosen", "Recordings", chooser), id="send-choice", hidden=True),
        html.P(id="send-done", role="status"),
        html.Div(id="send-preview", role="status"),
        dcc.Store(id="send-shown"),
    ]
    send = callback_button("Send", "primary", id="send", disabled=True)
    return html.Aside([html.Div(form, className="sending"), html.Footer(send)], className="card")


def register(app: Dash, study: Study) -> None:
    app.clientside_callback(
        f"(how) => [how !== '{SAMPLE}', how === '{SAMPLE}']",
        Output("send-sample", "hidden"),
        Output("send-choice", "hidden"),
        Input("send-how", "value"),
    )
    app.clientside_callback("(shown) => !shown", Output("send", "disabled"), Input("send-shown", "data"))

    @app.callback(
        Output("send-preview", "children"),
        Output("send-shown", "data"),
        Output("send", "children"),
        Output("send-done", "children"),
        *(Input(name, "value") for name in FIELDS),
    )
    def preview(*form: Any) -> tuple[Any, ...]:
        parts, names, label = _preview(study, form)
        return parts, names, label, "" if parts else no_update

    @app.callback(
        Output("send-preview", "children", allow_duplicate=True),
        Output("send-shown", "data", allow_duplicate=True),
        Output("send", "children", allow_duplicate=True),
        Input("send", "n_clicks"),
        State("send-shown", "data"),
        *(State(name, "value") for name in FIELDS),
        prevent_initial_call=True,
    )
    def send(clicks: int | None, shown: list[str] | None, *form: Any) -> tuple[list[Component], list[str] | None, str]:
        if not (clicks and shown):
            raise PreventUpdate
        try:
            name, chosen = _plan(study, *form)
            if chosen.names != shown:
                parts, names, label = _preview(study, form)
                changed = _refusal("Nothing was sent, since the list has changed. Check it, and send again.")
                return [changed, *parts], names, label
            second_review.assign(study, chosen.names, name, study.viewer, chosen.reason)
        except SleepQCError as error:
            return [_refusal(str(error))], None, "Send"
        set_props("send-done", {"children": f"Sent {counted(len(shown), 'recording')} to {name}."})
        set_props("agreement-changed", {"data": time.time()})
        if chosen.reason == second_review.CHOSEN:
            set_props("send-chosen", {"value": []})
        return [], None, "Send"


def _preview(study: Study, form: tuple[Any, ...]) -> tuple[list[Component], list[str] | None, str]:
    to, how, *_, chosen = form
    if not (to or "").strip() or (how == CHOSEN and not chosen):
        return [], None, "Send"
    try:
        _, plan = _plan(study, *form)
    except SleepQCError as error:
        return [_refusal(str(error))], None, "Send"
    names = html.Ul([html.Li(name, title=name) for name in first_lines(plan.names)])
    return [html.Strong(plan.reason), names], plan.names, f"Send {counted(len(plan.names), 'recording')}"


def _plan(
    study: Study, to: str | None, how: str, percent: str | None, seed: str | None, chosen: list[str] | None
) -> tuple[str, second_review.Selection]:
    name = second_review.reviewer_called(study, to or "")
    if how == CHOSEN:
        return name, second_review.choose(study, chosen or [], name)
    try:
        share, number = float((percent or "").strip("% ").replace(",", ".")), int(seed or "")
    except ValueError as error:
        raise SleepQCError("Give the share as a number, such as 10, and the seed as a whole number.") from error
    return name, second_review.draw_sample(study.reviews(), share, number, name)


def _refusal(text: str) -> Component:
    return html.P(text, className="error")
