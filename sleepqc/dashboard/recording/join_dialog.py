"""The dialog in which a reviewer joins the files of a split visit, or separates them again."""

from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.clock import DAY
from sleepqc.dashboard import words
from sleepqc.dashboard.addresses import recording_url
from sleepqc.dashboard.auth.identity import current_reviewer
from sleepqc.dashboard.recording.opened import open_recording
from sleepqc.dashboard.widgets import callback_button, close_button, dialog, option
from sleepqc.errors import SleepQCError
from sleepqc.review.review import Review
from sleepqc.study.study import Study

MOST_OFFERED = 8
ABOUT_JOINING = (
    "For one visit that is split over several files. They become one recording, with all their decisions. Where they "
    "overlap, the file that ends later is used. The files themselves stay as they are."
)
ABOUT_SEPARATING = "Each file becomes a recording of its own again, and takes the decisions on its nights."
NOTHING_TO_JOIN = "No other analysed recording is this participant's, or begins where this one ends."


def layout() -> Component:
    return dialog(
        "join",
        "",
        dcc.Store(id="join-asked"),
        html.P(id="join-about", className="muted"),
        html.Div(id="join-form", className="described"),
        buttons=[close_button("Cancel"), callback_button("", "primary", id="join-confirm")],
    )


def parts(review: Review) -> dict[str, str]:
    """The words of the dialog and of its button: see view.py."""
    verb, about = ("Separate", ABOUT_SEPARATING) if review.parts else ("Join", ABOUT_JOINING)
    return {"join-label": f"{verb} files", "join-title": f"{verb} files", "join-about": about, "join-confirm": verb}


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("join-form", "children"),
        Output("join-error", "children"),
        Output("join-confirm", "disabled"),
        Input("join-asked", "data"),
        prevent_initial_call=True,
    )
    def show_form(asked: dict[str, str] | None) -> tuple[Component, str, bool]:
        if not asked:
            raise PreventUpdate
        review = open_recording(study, asked["recording"]).review
        if review.parts:
            return html.Ul([html.Li(path) for path in review.parts]), "", False
        offered = _offered(study, review)
        options = [
            option(other.name, f"{other.participant} · {words.dates_of(other)}", other.path) for other in offered
        ]
        obvious = [other.name for other in offered if len(offered) == 1 and other.participant == review.participant]
        return dcc.Checklist(options, obvious, id="join-with") if options else html.P(NOTHING_TO_JOIN), "", not options

    @app.callback(
        Output("url", "pathname"),
        Output("page-ready", "data", allow_duplicate=True),
        Output("join-error", "children", allow_duplicate=True),
        Input("join-confirm", "n_clicks"),
        State("join-asked", "data"),
        State("join-with", "value", allow_optional=True),
        prevent_initial_call=True,
    )
    def regroup(_: object, asked: dict[str, str], chosen: list[str] | None) -> tuple[Any, Any, str]:
        if not ctx.triggered[0]["value"] or asked["recording"] not in study.entries:
            raise PreventUpdate
        entry = study.entries[asked["recording"]]
        try:
            if entry.joined:
                study.separate(entry, current_reviewer())
            else:
                others = [study.entries[name] for name in chosen or () if name in study.entries]
                entry = study.join([entry, *others], current_reviewer())
        except SleepQCError as error:
            return no_update, no_update, str(error)
        review = study.review(study.entries[entry.name], analyse=True)
        return recording_url(review).partition("?")[0], entry.name, ""


def _offered(study: Study, review: Review) -> list[Review]:
    """The participant's other recordings, then others' that adjoin this one: `P01a` and `P01b` have different IDs."""
    if not (own := review.analysis):
        return []
    ranked = []
    for other in study.reviews():
        if other.name != review.name and (its := other.analysis) and its.format == own.format:
            gap_s = max(its.span.start - own.span.end, own.span.start - its.span.end)
            if other.participant == review.participant or abs(gap_s) <= DAY:
                ranked.append(((other.participant != review.participant, abs(gap_s)), other))
    return [other for _, other in sorted(ranked, key=lambda pair: pair[0])[:MOST_OFFERED]]
