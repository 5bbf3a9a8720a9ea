"""`sleepqc validate`: the report for a terminal or a script, and the folder of tables and plots."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click
from tqdm import tqdm

from sleepqc.commands.declaring import say
from sleepqc.commands.results import check_folder, list_text, paragraphs, table_text, write_folder
from sleepqc.exports.tables.agreement import SUMMARIES, TABLES, file_name, filled_tables, table_csv
from sleepqc.figures.agreement_html import REPORT, report_html
from sleepqc.study.study import Study
from sleepqc.validation.methods import wording
from sleepqc.validation.methods.run import Validation, validate


def run(
    study: Study,
    reference: str,
    detectors: Sequence[str],
    scorers: Sequence[str],
    collapse: bool,
    out: Path | None,
    as_json: bool,
) -> None:
    if out:
        check_folder(study, out, [REPORT, *map(file_name, TABLES)], Path(reference))
    progress = partial(tqdm, desc="Comparing", unit=" recordings", leave=False, disable=None)
    result = validate(study, reference, detectors or None, scorers or None, progress, collapse=collapse)
    say(*result.problems)
    click.echo(_json(result) if as_json else _text(result))
    if out:
        tables = {file_name(name): table_csv(result, name) for name in filled_tables(result)}
        write_folder(out, {**tables, REPORT: report_html(result)}, map(file_name, TABLES))
        say(f"The tables are in {out}, and the plots in {REPORT} there.")


def _json(result: Validation) -> str:
    return json.dumps(
        {
            "reference": result.reference,
            "recordings": result.recordings,
            "excluded_recordings": result.excluded,
            "methods": [asdict(method) for method in result.methods.values()],
            **{name: result.tables[name] for name in SUMMARIES},
            "caveats": list(filter(None, (*result.caveats, result.epoch_caveat))),
            "left_out": result.left_out,
            "problems": result.problems,
        },
        allow_nan=False,
    )


def _text(result: Validation) -> str:
    tables = [wording.night_ranking(result), wording.edge_limits(result), wording.variance(result)]
    blocks = [
        "\n".join([wording.title(result), *wording.verdicts(result)]),
        *(table_text(shown) for shown in (*tables, wording.epoch_ranking(result)) if shown.rows),
        list_text("Bear in mind", [*result.caveats, result.epoch_caveat if result.tables["epoch_summary"] else ""]),
        list_text("Not compared", result.left_out),
        "--out or --json also gives sleep time, efficiency and WASO, ROC curves, the ANOVA and effect sizes.",
    ]
    return paragraphs(blocks)
