"""The page that picks a plain table's columns: its first rows, and a choice of what each column holds."""

import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from dash import ALL, Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from pydantic import ValidationError

from sleepqc.dashboard.addresses import recording_url
from sleepqc.dashboard.widgets import callback_button, message_page
from sleepqc.errors import FileError, SleepQCError
from sleepqc.readers import ColumnChoice, read
from sleepqc.readers.plain import UNKNOWN_COLUMNS, activity_notice
from sleepqc.readers.plain.choice import TablePreview, preview
from sleepqc.readers.plain.layout import plainly
from sleepqc.study.entries import StudyEntry
from sleepqc.study.study import Study

CHOICE = "/columns/"  # and the name of a recording
ROLES = {
    "timestamp": "Time (and date)",
    "date": "Date alone",
    "activity": "Activity",
    "x": "Acceleration x",
    "y": "Acceleration y",
    "z": "Acceleration z",
    "light": "Light",
    "marker": "Button press",
    "offwrist": "Off wrist",
    "temperature": "Temperature",
}
ADVICE = (
    "sleepqc needs the time, and either activity or acceleration x, y and z. "
    "Your choice is remembered, and opens every table in this study that has the same columns."
)


def needs_date_order(problem: str) -> bool:
    return "date_order" in problem


def needs_columns(problem: str) -> bool:
    return problem.endswith(UNKNOWN_COLUMNS)


def is_table(entry: StudyEntry) -> bool:
    return bool(entry.file and entry.file.kind == "table" and not entry.joined)


def picker_url(name: str) -> str:
    """The picker's address for any recording that is a plain table, whether its columns were recognised or not."""
    return f"{CHOICE}{quote(name, safe='')}"


def tables_by_header(study: Study) -> dict[tuple[str, ...], list[str]]:
    """The names of the study's plain tables. Headers that one choice fits count as one."""
    headers: dict[tuple[str, ...], tuple[str, ...]] = {}
    tables: dict[tuple[str, ...], list[str]] = {}
    for entry in study.entries.values():
        file = entry.files[0] if entry.files else None
        if file and file.kind == "table" and (header := _header(study.root / file.path, file.stamp)):
            tables.setdefault(headers.setdefault(tuple(map(plainly, header)), header), []).append(entry.name)
    return tables


def summary(choice: ColumnChoice) -> str:
    return ", ".join(f"{column} as {ROLES[role].lower()}" for column, role in _roles_in(choice).items())


def layout(study: Study, entry: StudyEntry, problem: str = "") -> Component:
    if not (table := _preview(study, entry)):
        if problem:
            return message_page("This file cannot be used", problem)
        return message_page("No columns to pick", f"{entry.name} is not a plain table in the study's folder.")
    earlier = next((choice for choice in study.settings.columns if choice.fits(table.header)), None)
    if earlier:
        roles = [_roles_in(earlier).get(column) for column in earlier.header]
    else:
        # The reader chose the activity from the whole file, and the guess only from its first rows.
        notices = analysis.notices if (analysis := study.review(entry).analysis) else ()
        used = next((column for column in table.header if activity_notice(column) in notices), None)
        guess = table.guess | ({"activity": used} if used else {})
        roles = [next((role for role, name in guess.items() if name == column), None) for column in table.header]
    other_fault = problem and not needs_columns(problem)
    options: Any = [{"value": role, "label": label} for role, label in ROLES.items()]

    def heading(number: int, column: str) -> Component:
        role = dcc.Dropdown(options, roles[number], id={"role-of": number}, placeholder="Not used", maxHeight=400)
        return html.Th(html.Label([html.Strong(column), role]))

    head = html.Thead(html.Tr([heading(number, column) for number, column in enumerate(table.header)]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in table.rows])
    buttons = [
        callback_button("Use these columns", "primary", id="columns-use"),
        dcc.Link("Back to the study", href="/", className="button"),
        html.P(id="columns-error", role="alert", className="error"),
    ]
    return html.Div(
        [
            dcc.Store(id="columns-of", data={"recording": entry.name, "header": table.header}),
            html.H1("This file cannot be used" if other_fault else "Say what each column holds"),
            html.P(problem) if other_fault else None,
            html.P(f"These are the first rows of {entry.seen.path}. Check the choice above each column."),
            html.P(ADVICE, className="muted"),
            html.Div(html.Table([head, body]), className="card"),
            html.Div(buttons, className="buttons"),
        ],
        className="picker",
    )


def layout_of_choice(study: Study, quoted_name: str) -> Component:
    """The page at a `picker_url`."""
    if entry := study.entries.get(name := unquote(quoted_name)):
        return layout(study, entry)
    return message_page("Nothing here", f"This study has no recording called “{name}”.")


def choose(study: Study, entry: StudyEntry, header: Sequence[str], roles: Sequence[str | None]) -> None:
    """Saves a choice of columns in the study's settings, but only if the table can be read with it."""
    if twice := next((role for role in roles if role and roles.count(role) > 1), None):
        raise SleepQCError(f"“{ROLES[twice]}” is chosen for more than one column. Choose it for one.")
    picked = {role: name for name, role in zip(header, roles, strict=True) if role}
    try:
        choice = ColumnChoice(header=tuple(header), **picked)
        read(study.root / entry.files[0].path, study.settings.date_order, [choice])
    except ValidationError as error:
        raise SleepQCError(error.errors()[0]["msg"].removeprefix("Value error, ")) from error
    except FileError as error:
        if not needs_date_order(error.cause):  # which is the next page's question
            raise SleepQCError(error.cause) from error
    study.refresh()
    others = [each for each in study.settings.columns if not each.fits(header)]
    study.change_settings(columns=[each.model_dump(exclude_defaults=True) for each in (*others, choice)])


def _preview(study: Study, entry: StudyEntry) -> TablePreview | None:
    """A table's first rows; None for a file that is not offered as a table, since it may hold coordinates."""
    return preview(study.root / entry.files[0].path) if entry.files and entry.files[0].kind == "table" else None


@cache
def _header(path: Path, _stamp: str) -> tuple[str, ...]:
    """A table's header. The stamp is part of the cache's key, so that a changed file is read again."""
    return table.header if (table := preview(path)) else ()


def _roles_in(choice: ColumnChoice) -> dict[str, str]:
    return {column: role for role in ROLES if (column := getattr(choice, role))}


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("url", "pathname"),
        Output("columns-error", "children"),
        Input("columns-use", "n_clicks"),
        State("columns-of", "data"),
        State({"role-of": ALL}, "value"),
        running=[(Output("columns-use", "children"), "Reading the file…", "Use these columns")],
        prevent_initial_call=True,
    )
    def use_columns(clicks: int | None, table: dict[str, Any], roles: list[str | None]) -> tuple[Any, str]:
        if not clicks:
            raise PreventUpdate
        if not (entry := study.entries.get(table["recording"])) or not entry.files:
            return no_update, "This file is no longer in the study."
        try:
            choose(study, entry, table["header"], roles)
        except SleepQCError as error:
            return no_update, str(error)
        set_props("page-ready", {"data": time.time()})  # the address may stay the same, and the drawings are stale
        return recording_url(study.review(entry)).partition("?")[0], ""
