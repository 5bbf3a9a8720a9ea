"""What sleepqc exports. A new layout is one file and one line in `FORMATS`."""

from dataclasses import replace

from sleepqc.exports import provenance
from sleepqc.exports.export_format import ExportFormat
from sleepqc.exports.table import ExportTable
from sleepqc.exports.tables import detections, episodes, epochs, history, key, nights, recordings, workbook
from sleepqc.exports.tools import bids, dpsleep, ggir, pyactigraphy

TABLES, TOOLS, RECORDS = "Tables", "For other tools", "Records"


def _csv(table: ExportTable, about: str, deidentifies: bool = True) -> ExportFormat:
    return ExportFormat(
        table.name.capitalize(), about, f"{table.name}.csv", TABLES, table.csv, deidentifies=deidentifies
    )


FORMATS: dict[str, ExportFormat] = {
    "nights": _csv(nights.TABLE, "A row a night: automatic and corrected times, and sleep variables."),
    "recordings": _csv(recordings.TABLE, "A row a recording: means, regularity, rhythm and screening."),
    "episodes": _csv(episodes.TABLE, "A row for each sleep, nap, time in bed and time off wrist."),
    "epochs": replace(
        _csv(epochs.TABLE, "A row an epoch: activity, light, wear and sleep. It can be very large."),
        chunks=epochs.export,
    ),
    "detections": _csv(
        detections.TABLE,
        "A row for each night and method: every detector, the vendor's intervals, the diary and the review.",
    ),
    "history": _csv(history.TABLE, "A row for each change: who, when, old, new and why.", deidentifies=False),
    "xlsx": ExportFormat(
        "Excel workbook",
        "These tables but for the epochs and the detections, with a data dictionary and the provenance.",
        "tables.xlsx",
        TABLES,
        workbook.export,
        deidentifies=True,
    ),
    "ggir-sleeplog": ExportFormat(
        "GGIR sleeplog",
        "The advanced layout, with naps and bed times. Run GGIR with idloc=6 and the study's time zone.",
        "ggir_sleeplog.csv",
        TOOLS,
        ggir.sleeplog,
        warnings=ggir.sleeplog_warnings,
    ),
    "ggir-cleaning": ExportFormat(
        "GGIR data cleaning",
        "The nights for GGIR to drop: those that are excluded, left out or without sleep.",
        "ggir_cleaning.csv",
        TOOLS,
        ggir.cleaning,
        warnings=ggir.cleaning_warnings,
    ),
    "pyactigraphy-diary": ExportFormat(
        "pyActigraphy diary",
        "A file a recording: nights, naps and time not worn, on the device's clock.",
        "pyactigraphy_diaries.zip",
        TOOLS,
        files=pyactigraphy.diaries,
        warnings=pyactigraphy.warnings,
    ),
    "pyactigraphy-mask": ExportFormat(
        "pyActigraphy mask",
        "A file a recording: time that is off wrist, missing, trimmed or excluded, on the device's clock.",
        "pyactigraphy_masks.zip",
        TOOLS,
        files=pyactigraphy.masks,
        warnings=pyactigraphy.warnings,
    ),
    "dpsleep": ExportFormat(
        "DPSleep table",
        "A file a recording and a row a day: automatic values, then the corrected ones as _qc.",
        "dpsleep.zip",
        TOOLS,
        files=dpsleep.files,
        deidentifies=True,
        warnings=dpsleep.warnings,
    ),
    "bids": ExportFormat(
        "BIDS-style events",
        "An events.tsv and its JSON sidecar for each recording, in seconds from its start.",
        "bids.zip",
        TOOLS,
        files=bids.files,
        deidentifies=True,
        warnings=bids.warnings,
    ),
    "methods": ExportFormat(
        "Methods paragraph",
        "What was done, in words that a paper can use.",
        "methods.txt",
        RECORDS,
        provenance.export_methods,
        deidentifies=True,
    ),
    "provenance": ExportFormat(
        "Provenance",
        "Version, settings, file hashes, and counts of nights.",
        "provenance.json",
        RECORDS,
        provenance.export,
        deidentifies=True,
    ),
    "key": ExportFormat(
        "De-identification key",
        "Links the codes to IDs and dates. Keep it with the study.",
        "key.csv",
        RECORDS,
        key.export,
    ),
}
