"""The panel of the Wasserstein tab: the picked cut or segment, its uses, and how still it is."""

from dash import html
from dash.development.base_component import Component

from sleepqc.clock import EDGES, MINUTE, Edge, Span, day_text, duration_text, nearest_minute
from sleepqc.dashboard import words
from sleepqc.dashboard.recording.tabs.finding import edit_button, refusal
from sleepqc.dashboard.recording.tabs.shown import OpenTab
from sleepqc.dashboard.widgets import button, graph, term
from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures.style import BLANK
from sleepqc.figures.wasserstein.states import state_of
from sleepqc.quality.stillness import Stillness
from sleepqc.review.nights import Night, core_of

SOURCE = "the Wasserstein plot"
PICK_CUT = "Pick a cut first: click a dot in the lower plot."
PICK_SEGMENT = "Pick a segment first: click between two cuts."
ENERGY = "Transport energy: how far pieces of a stretch are from perfect stillness. Each row has its own height"
CURVES = (
    "WACSAW's fingerprint of each segment's movement. A segment is sleep if its thin curve is nearer to the thick blue "
    "one than to the dotted one"
)


def layout(steps: Segmentation) -> Component:
    parts = [
        html.Div(id="wasserstein-words", role="status"),
        html.H3(term("How still it is", ENERGY)),
        html.P(id="wasserstein-likeness"),
        graph("wasserstein-histograms", BLANK, staticPlot=True),
    ]
    if isinstance(steps, Classified):
        summary = html.Summary(term("Characteristic functions", CURVES))
        parts.append(html.Details([summary, graph("wasserstein-curves", BLANK, staticPlot=True)], className="folded"))
    return html.Section(parts, className="card wasserstein-pick", tabIndex=0)


def offer(opened: OpenTab, steps: Segmentation, picked: Span | None) -> list[Component]:
    """What is picked, the three buttons, and a line on what they would do or need."""
    clock, night = opened.review.clock, _night_at(opened, picked)
    is_cut, whose = bool(picked and not picked.seconds), f"the night of {day_text(night.date)}"
    cut = nearest_minute(picked.start) if picked and is_cut else None
    uses = {
        f"Use as {edge}": night.sleep.with_edge(edge, cut) if night.sleep and cut is not None else None
        for edge in EDGES
    }
    uses["Use as the night"] = picked.on_minutes() if picked and not is_cut else None
    buttons, refusals = [], []
    for (label, sleep), edge in zip(uses.items(), (*EDGES, None), strict=True):
        need = PICK_SEGMENT if not edge else "This night has no sleep yet. " + PICK_SEGMENT if is_cut else PICK_CUT
        why = refusal(opened, night, sleep) if sleep else need
        if sleep and not why:
            hint = f"Makes {whose} {clock.range_text(sleep)}, {duration_text(sleep.seconds)}"
            buttons.append(edit_button(label, night, sleep, SOURCE, edge, hint))
        else:
            buttons.append(button(label, disabled=True, title=why))
        refusals.append(why)
    if not picked:
        title, line = "Nothing is picked", "First click a dot to pick a cut, or between two cuts to pick a segment."
    else:
        title = _name(opened, steps, picked)
        own = refusals[EDGES.index(_nearer_edge(night, picked.start))] if is_cut else refusals[-1]
        line = own or f"This changes {whose}. Undo takes it back."
    return [html.H2(title), html.Div(buttons, className="uses"), html.P(line, className="muted")]


def compared(opened: OpenTab, stillness: Stillness, picked: Span | None) -> tuple[Span | None, str]:
    """The stretch to show, and a sentence on it: a segment, what a cut would add or take away, or else the night."""
    night, clock = _night_at(opened, picked), opened.review.clock
    stretch, name = night.sleep, "This night"
    if picked and picked.seconds:
        stretch, name = picked, "This stretch"
    elif picked and night.sleep:
        edge = _nearer_edge(night, picked.start)
        between = Span(*sorted((nearest_minute(picked.start), night.sleep.edge(edge))))
        if between.seconds:
            stretch, name = between, f"The stretch between the cut and the {edge}, {clock.range_text(between)},"
    if not stretch:
        return None, "Pick a segment to compare it with this person's sleep and waking."
    if not (likeness := stillness.likeness(stretch)):
        return stretch, f"{name} cannot be compared: that needs worn time in it, in sleep and in waking."
    verdict = f"It looks like {likeness.looks_like}." if likeness.looks_like else "It could be either."
    sleep, waking = f"{likeness.of_sleep:.0%} of their sleep", f"{1 - likeness.of_waking:.0%} of their waking"
    if stretch == night.sleep and sum(bool(each.sleep) for each in opened.nights) == 1:
        return stretch, f"This is their only night. It is stiller than {waking}."
    return stretch, f"{name} is as still as {sleep}, and stiller than {waking}. {verdict}"


def _name(opened: OpenTab, steps: Segmentation, picked: Span) -> str:
    clock = opened.review.clock
    if not picked.seconds:
        return f"Cut at {words.dated(nearest_minute(picked.start), clock)}"
    length = duration_text(picked.seconds) if picked.seconds >= MINUTE else f"{picked.seconds} s"
    name = f"Segment {clock.range_text(picked.on_minutes())}, {length}"
    segment = steps.segment_at(picked.start)
    if isinstance(steps, Classified) and steps.scorable and segment is not None:
        name += f": {state_of(steps, segment).name.lower()} to WACSAW"
    return name


def _night_at(opened: OpenTab, picked: Span | None) -> Night:
    """The night that a pick is about: a segment's by its middle, and a cut's by the nearest sleep."""
    if not picked:
        return opened.night
    if picked.seconds:
        return next((night for night in opened.nights if night.day.holds(picked.midpoint)), opened.night)

    def distance(night: Night) -> int:
        heart = night.sleep or core_of(night.day)
        return max(heart.start - picked.start, picked.start - heart.end)

    return min(opened.nights, key=distance)


def _nearer_edge(night: Night, time: int) -> Edge:
    return "onset" if time < (night.sleep or core_of(night.day)).midpoint else "offset"
