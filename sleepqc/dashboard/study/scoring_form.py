"""The Scoring section of the Settings dialog: the study's sleep rule, its scorer, and which nights are valid."""

from collections.abc import Collection, Sequence
from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.analysis.method import SCORING, Method
from sleepqc.dashboard.widgets import option, setting_heading, text_input
from sleepqc.detectors.settings import adjustable
from sleepqc.folder.scoring import Scoring
from sleepqc.folder.settings import RuleChoice
from sleepqc.review.review import Review
from sleepqc.scorers.panesar import AS_PRINTED, NEEDS, PANESAR, suits
from sleepqc.scorers.sleep_rule import USUAL_MIN
from sleepqc.study.study import Study
from sleepqc.text import counted

RULES: dict[RuleChoice, tuple[str, str]] = {
    "device": ("As suits the device", "Immobile minutes for an Actiwatch or a MotionWatch, and runs for any other"),
    "immobile": ("Immobile minutes", "The first and last still minutes, as in Actiware"),
    "runs": ("Runs of sleep", "The first and last minutes in a row scored as sleep"),
    "none": ("None", "At onset and offset. Latency then needs bed times"),
}
RULE_MINUTES = {"sleep_start_min": "Minutes that start sleep", "sleep_end_min": "Minutes that end it"}
SCORER = adjustable(Scoring)
ANGLE = ("angle_deg", "still_min")
LIMITS = {
    "min_duration_min": "Shortest night (min)",
    "max_duration_min": "Longest night (min)",
    "max_off_wrist_percent": "Most of the night off wrist (%)",
    "max_off_wrist_min": "Most of the night off wrist (min)",
    "min_day_wear_min": "Least wear that day (min)",
}
SWITCHES = {"whole_sleep": "The whole night must be recorded", "steady_clock": "Leave out clock changes and travel"}
PRINTED = f"This scorer is for reproducing Panesar et al. (2025). It needs {NEEDS}."
SIGNED_OFF = "A change in Scoring moves no reviewed time, but it changes the results of signed-off recordings too."

Texts = dict[str, Any]  # a form's values by key, with `table.key` for one in a table


def as_text(study: Study) -> Texts:
    """The section's values as they apply now, whether the file or the log has them."""
    settings, rules = study.settings, study.settings.validity.model_dump()
    scoring = vars(_scoring(study))
    return {
        "sleep_rule": study.metadata.sleep_rule,
        **{key: _number(getattr(settings, key)) for key in RULE_MINUTES},
        **{f"scoring.{key}": scoring[key] for key in ("scorer", "threshold")},
        **{f"scoring.{key}": _number(scoring[key]) for key in ANGLE},
        "scoring.rescore": ["rescore"] if scoring["rescore"] else "",
        **{f"validity.{key}": _number(rules[key]) for key in LIMITS},
        "validity.switches": [key for key in SWITCHES if rules[key]] or "",
    }


def as_tables(changed: Texts, typed: Texts) -> dict[str, Any]:
    """The changed settings, with a whole table in place of any of its keys."""
    tables = {key.partition(".")[0] for key in changed if "." in key}
    settings = {key: value for key, value in changed.items() if "." not in key}
    if "validity" in tables:
        limits = {key: typed[f"validity.{key}"] for key in LIMITS if typed[f"validity.{key}"]}
        settings["validity"] = {key: key in typed["validity.switches"] for key in SWITCHES} | limits
    if "scoring" in tables:
        given = {key: typed[f"scoring.{key}"] for key in SCORER} | {"rescore": bool(typed["scoring.rescore"])}
        # The scorer is always named, so that the table is there to overrule what release 0.1.0 logged.
        own = {key: value for key, value in given.items() if value and value != _default(key)}
        settings["scoring"] = {"scorer": given["scorer"]} | own
    return settings


def labelled(cause: str) -> str:
    """An error in the settings, with a field's label in place of its key."""
    labels = {**RULE_MINUTES, **{f"validity, {key}": label for key, label in LIMITS.items()}}
    labels |= {f"scoring: {key}": SCORER[key].label for key in ANGLE}
    return next((cause.replace(key, label, 1) for key, label in labels.items() if cause.startswith(key)), cause)


def layout(study: Study, reviews: Sequence[Review], shown: Texts) -> list[Component]:
    def number(key: str, label: str, **more: str) -> Component:
        return html.Label([html.Span(label), text_input({"key": key}, shown[key], **more)], className="rule")

    def choice(key: str, unoffered: Collection[str] = ()) -> Component:
        value, known = shown[f"scoring.{key}"], SCORER[key].choices or {}
        options = {name: label for name, label in known.items() if name == value or name not in unoffered}
        field = dcc.RadioItems(options, value, id={"key": f"scoring.{key}"}, inline=True)
        return html.Fieldset([html.Legend(SCORER[key].label, className="label"), field], className="field")

    suited = [suits(review.analysis.epoch_s) for review in reviews if review.analysis]
    unsuited = f" Any other recording gets its device's usual scorer: {suited.count(False):,} here." * (False in suited)
    rules = [option(name, *words) for name, words in RULES.items()]
    sleep = [
        setting_heading("Start and end of sleep", "sleep_rule"),
        html.P("This rule finds the sleep between the onset and the offset that are reviewed.", className="advice"),
        dcc.RadioItems(rules, shown["sleep_rule"], id={"key": "sleep_rule"}, className="described"),
        html.Div([number(key, label) for key, label in RULE_MINUTES.items()], id="rule-minutes"),
        html.P(SIGNED_OFF, className="advice") if any(review.signed_off for review in reviews) else None,
    ]
    epochs = [
        setting_heading("Sleep or wake in each epoch", "scoring"),
        html.P("Sleep time and WASO add up these scores. A lower wake threshold finds more wake.", className="advice"),
        choice("scorer", PANESAR.keys() - AS_PRINTED.keys() if any(suited) else PANESAR),
        html.P(PRINTED + unsuited, id="printed-scorer", className="advice", hidden=True),
        html.Div(choice("threshold"), id="wake-threshold"),
        dcc.Checklist(
            {"rescore": SCORER["rescore"].label}, shown["scoring.rescore"] or [], id={"key": "scoring.rescore"}
        ),
        html.Details(
            [
                html.Summary("The angle rule, for raw data"),
                *(number(f"scoring.{key}", SCORER[key].label) for key in ANGLE),
            ]
        ),
        _own_scorers(study, reviews),
    ]
    nights = [
        setting_heading("Valid nights", "validity"),
        html.P("Only these count in the means. The others are exported with the reason.", className="advice"),
        *(
            number(f"validity.{key}", label, placeholder="Any" * (key == "max_off_wrist_min"))
            for key, label in LIMITS.items()
        ),
        dcc.Checklist(SWITCHES, shown["validity.switches"] or [], id={"key": "validity.switches"}),
    ]
    return [html.Section(sleep), html.Section(epochs), html.Section(nights)]


def register(app: Dash) -> None:
    @app.callback(
        Output("rule-minutes", "hidden"),
        *(Output({"key": key}, "placeholder") for key in RULE_MINUTES),
        Output("wake-threshold", "hidden"),
        Output("printed-scorer", "hidden"),
        Input({"key": "sleep_rule"}, "value"),
        Input({"key": "scoring.scorer"}, "value"),
    )
    def show_what_applies(rule: RuleChoice, scorer: str) -> tuple[object, ...]:
        usual = ("Usual", "Usual") if rule == "device" else map(str, USUAL_MIN[rule])
        return rule == "none", *usual, scorer not in ("device", "actiware"), scorer not in PANESAR


def _scoring(study: Study) -> Any:
    with study.reading() as transaction:
        return (transaction.history(None).method or Method()).under(study.settings).settings(SCORING)


def _own_scorers(study: Study, reviews: Sequence[Review]) -> Component | None:
    """A note of the recordings to which release 0.1.0 gave a scorer of their own."""
    common = _scoring(study)
    own = sum(review.method.settings(SCORING) != common for review in reviews)
    note = f"Other settings were chosen earlier for {counted(own, 'recording')}. A change here replaces them."
    return html.P(note, className="advice") if own else None


def _default(key: str) -> object:
    return _number(default) if isinstance(default := SCORER[key].default, float) else default


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:g}"
