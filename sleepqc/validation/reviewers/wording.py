"""The agreement between reviewers, and of automatic with corrected nights, for the terminal and the dashboard."""

from dataclasses import dataclass, field

from sleepqc.review.blinding import blind_notice
from sleepqc.text import counted, listed
from sleepqc.validation.display import DisplayTable, interval, number, reasons, share
from sleepqc.validation.reviewers.paired import Agreement
from sleepqc.validation.rows import ResultRow, having

OUTCOMES = {
    "unchanged": "Left as it was",
    "edited": "Edited: onset or offset moved",
    "added": "Added, where the detector found no sleep",
    "no_sleep": "Found to have no sleep",
    "excluded": "Excluded",
}
HOW_TO_READ = (
    "An ICC of 1 is full agreement. The bias is the mean difference, and about 95% of the differences lie within the "
    "limits. Nights are taken as independent."
)


@dataclass(frozen=True)
class AgreementSummary:
    title: str
    verdicts: list[str]  # or, without nights, what to do
    caveats: list[str]
    tables: list[DisplayTable] = field(default_factory=list)  # the first is what the plots show


def summarise(result: Agreement) -> AgreementSummary:
    return _reviewers(result) if result.name == "reviewers" else _corrections(result)


def _reviewers(result: Agreement) -> AgreementSummary:
    if not result.nights:
        advice = "Send recordings to a second reviewer. A night counts here once both reviewers have decided it."
        return AgreementSummary("No night to compare between reviewers yet", [advice], _left_out(result))
    whole, *pairs = result.summary
    verdict = (
        f"The reviewers agree on {whole['agree']:,} of {counted(whole['nights'], 'night')} "
        f"({whole['agree_share']:.0%}): the same verdict, both edges within {whole['tolerance_min']} min, and the "
        f"day's total of naps within {whole['tolerance_min']} min."
    )
    if whole["only_naps_differ"]:
        verdict += f" On {counted(whole['only_naps_differ'], 'night')}, only the naps differ."
    changed = (
        f"One or both changed {counted(whole['changed'], 'night')}; of those they agree on {whole['changed_agree']:,}."
        if whole["changed"]
        else "Neither changed any."
    )
    caveats = [
        f"Both start from the same automatic night, which inflates their agreement. {changed}",
        "These are each reviewer's own decisions, so adjudication does not change the figures.",
    ]
    rows = {row["measure"].capitalize(): row for row in having(result.measures, first_reviewer=None)}
    note = "Of the main sleep, on nights where both found one. Positive: the second reviewer's is later or longer."
    tables = [_times(rows, note), _kappas(whole), *([_by_pair(result, pairs)] if pairs else [])]
    title = f"Agreement between reviewers, in {counted(whole['recordings'], 'recording')}"
    return AgreementSummary(title, [verdict], caveats + _left_out(result), tables)


def _corrections(result: Agreement) -> AgreementSummary:
    if not result.nights:
        advice = "Review some nights first. Each night that a person decides is compared here with the automatic one."
        return AgreementSummary("No reviewed night to compare yet", [advice], _left_out(result))
    (whole,) = result.summary
    verdicts = [
        f"Reviewers edited {whole['edited']:,} of the {counted(whole['nights'], 'night')} that they decided "
        f"({whole['edited_share']:.0%}), and left {whole['unchanged']:,} as the detector had them."
    ]
    caveats = [
        "Reviewers start from the automatic night and tend to keep it. If they took the doubtful nights first, these "
        "are edited more often than the study's other nights would be."
    ]
    if result.excluded:
        caveats.append(
            f"Nights that were decided in {counted(result.excluded, 'excluded recording')} count as Excluded, "
            "and are left out of the times."
        )
    rows = {
        row["measure"].capitalize() + (", edited nights only" if row["among"] == "edited" else ""): row
        for row in result.measures
        if row["among"] == "all" or whole["edited"]
    }
    note = "Of nights with both an automatic and a final sleep. Positive: the final one is later or longer."
    outcomes = [[label, f"{whole[name]:,}", share(whole[f"{name}_share"])] for name, label in OUTCOMES.items()]
    fates = DisplayTable(
        "Decisions", "What became of the automatic night.", ["Decision", "Nights", "Share"], outcomes, []
    )
    title = f"Automatic and corrected nights, in {counted(whole['recordings'], 'recording')}"
    return AgreementSummary(title, verdicts, caveats + _left_out(result), [_times(rows, note), fates])


def _left_out(result: Agreement) -> list[str]:
    unseen = {"accepted in bulk": result.bulk_accepted, "trimmed from a recording or excluded with it": result.trimmed}
    named = listed(f"{counted(count, 'night')} {how}" for how, count in unseen.items() if count)
    lines = [f"Left out, since no person judged them: {named}."] if named else []
    if result.excluded and result.name == "reviewers":
        lines.append(f"Left out: {counted(result.excluded, 'excluded recording')}.")
    return [*lines, blind_notice(result.blind)] if result.blind else lines


def _times(rows: dict[str, ResultRow], note: str) -> DisplayTable:
    tolerance_min = next(iter(rows.values()))["tolerance_min"]
    header = ["Measure", "Nights", "ICC", "95% interval", "Bias (min)", "Limits (min)", f"Within {tolerance_min} min"]
    cells = [
        [
            *(label, f"{row['n']:,}", number(row["icc"], 3), interval(row["icc_low"], row["icc_high"], 3)),
            *(number(row["bias"], 1), interval(row["lower_limit"], row["upper_limit"]), share(row["within_share"])),
        ]
        for label, row in rows.items()
    ]
    why = [*dict.fromkeys(row["icc_reason"] for row in rows.values() if row["icc_reason"])]
    why += reasons([row for row in rows.values() if row["sd"] is None])  # any other is about the slope
    return DisplayTable("Onset, offset and duration", f"{note} {HOW_TO_READ}", header, cells, why)


def _kappas(row: ResultRow) -> DisplayTable:
    kinds = {
        "The night's verdict: sleep, no sleep or excluded": ("night", "nights", "same_verdict", "verdict_kappa"),
        f"The day's naps: their total within {row['tolerance_min']} min": ("night", "nights", "same_naps", ""),
        "Asleep or awake, with naps as sleep": ("minute", "minutes", "same_minutes", "minute_kappa"),
    }
    cells = [
        [label, counted(row[n], unit), share(row[same] / row[n] if row[n] else None, 1), number(row.get(kappa), 3)]
        for label, (unit, n, same, kappa) in kinds.items()
    ]
    note = "A kappa of 1 is full agreement, and 0 is chance. Minutes are those of the days that neither excluded."
    return DisplayTable(
        "Verdicts, naps and minutes", note, ["Decision", "Compared", "The same", "Kappa"], cells, reasons([row])
    )


def _by_pair(result: Agreement, pairs: list[ResultRow]) -> DisplayTable:
    cells = []
    for row in pairs:
        names = {name: row[name] for name in ("first_reviewer", "second_reviewer")}
        cells.append(
            [
                *(*names.values(), f"{row['nights']:,}", share(row["agree_share"])),
                *(number(each["icc"], 3) for each in having(result.measures, **names)),
                *(number(row["verdict_kappa"], 3), number(row["minute_kappa"], 3)),
            ]
        )
    header = ["First", "Second", "Nights", "Agree", "ICC, onset", "Offset", "Duration", "Kappa, verdicts", "Minutes"]
    note = (
        "Agree counts verdicts, edges and naps. The tables to download have each pair's intervals and limits, and say "
        "why a figure is missing."
    )
    return DisplayTable("By pair of reviewers", note, header, cells, [], 2)
