"""`sleepqc validate`: the report for a terminal or a script, and the folder of tables and plots."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click
from tqdm import tqdm

from sleepqc.errors import FileError
from sleepqc.exports.agreement import SUMMARIES, TABLES, file_name, filled_tables, table_csv
from sleepqc.figures.agreement_html import REPORT, report_html
from sleepqc.review.study import Study
from sleepqc.study.atomic import write_atomically
from sleepqc.validation import wording
from sleepqc.validation.run import Validation, validate

WIDTH = 118


def run(
    study: Study, reference: str, detectors: Sequence[str], scorers: Sequence[str], out: Path | None, as_json: bool
) -> None:
    if out:
        _check_folder(study, out, Path(reference))
    progress = partial(tqdm, desc="Comparing", unit=" recordings", leave=False, disable=None)
    result = validate(study, reference, detectors or None, scorers or None, progress)
    for problem in result.problems:
        click.echo(problem, err=True)
    click.echo(_json(result) if as_json else _text(result))
    if out:
        _write(result, out)
        click.echo(f"The tables are in {out}, and the plots in {REPORT} there.", err=True)


def _check_folder(study: Study, out: Path, reference: Path) -> None:
    """Before the work, which may take minutes."""
    if out.exists() and not out.is_dir():
        raise FileError(out, "This is a file. Give --out a folder.")
    for path in (out / name for name in (REPORT, *map(file_name, TABLES))):
        if study.depends_on(path) or path.resolve() == reference.resolve():
            raise FileError(path, "This file is an input, so it is not overwritten. Choose another folder.")


def _write(result: Validation, out: Path) -> None:
    filled = filled_tables(result)
    try:
        out.mkdir(parents=True, exist_ok=True)
        for name in TABLES.keys() - filled:  # an earlier run's would pass for this one's
            (out / file_name(name)).unlink(missing_ok=True)
    except OSError as error:
        raise FileError(out, f"The folder cannot be written ({error.strerror}).") from error
    for name in filled:
        write_atomically(out / file_name(name), table_csv(result, name))
    write_atomically(out / REPORT, report_html(result))


def _json(result: Validation) -> str:
    return json.dumps(
        {
            "reference": result.reference,
            "recordings": result.recordings,
            "methods": [asdict(method) for method in result.methods.values()],
            **{name: result.tables[name] for name in SUMMARIES},
            "caveats": list(filter(None, (*result.caveats, result.epoch_caveat))),
            "left_out": result.left_out,
            "problems": result.problems,
        },
        allow_nan=False,
    )


def _text(result: Validation) -> str:
    listings = [wording.night_ranking(result), wording.edge_limits(result), wording.variance(result)]
    blocks = [
        "\n".join([wording.title(result), *wording.verdicts(result)]),
        *(_table(listing) for listing in (*listings, wording.epoch_ranking(result)) if listing.rows),
        _list("Bear in mind", [*result.caveats, result.epoch_caveat if result.tables["epoch_summary"] else ""]),
        _list("Not compared", result.left_out),
        "--out or --json also gives sleep time, efficiency and WASO, ROC curves, the ANOVA and effect sizes.",
    ]
    # Plain hyphens, since a Windows console may not have the dash.
    return "\n\n".join(filter(None, blocks)).replace(wording.EMPTY, "-")


def _table(listing: wording.Listing) -> str:
    rows = [listing.header, *listing.rows]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    sides = ["<" if i < listing.text_columns else ">" for i in range(len(widths))]
    lines = ["  ".join(f"{x:{side}{width}}" for x, side, width in zip(row, sides, widths, strict=True)) for row in rows]
    return "\n".join([*textwrap.wrap(f"{listing.title}. {listing.note}", WIDTH), *lines, *listing.reasons])


def _list(heading: str, items: list[str]) -> str:
    lines = [textwrap.fill(item, WIDTH, initial_indent="- ", subsequent_indent="  ") for item in items if item]
    return "\n".join([f"{heading}:", *lines]) if lines else ""
