"""What sleepqc exports. A new layout is one file and one line in `FORMATS`."""

from sleepqc.exports import episodes, epochs, history, key, nights, provenance, recordings, workbook
from sleepqc.exports.layout import Layout

TABLES, RECORDS = "Tables", "Records"

FORMATS: dict[str, Layout] = {
    "nights": Layout(
        "Nights",
        "A row a night: automatic and corrected times, and sleep variables.",
        "nights.csv",
        TABLES,
        nights.TABLE.csv,
        deidentifies=True,
    ),
    "recordings": Layout(
        "Recordings",
        "A row a recording: means, regularity, rhythm and screening.",
        "recordings.csv",
        TABLES,
        recordings.TABLE.csv,
        deidentifies=True,
    ),
    "episodes": Layout(
        "Episodes",
        "A row for each sleep, nap, time in bed and time off wrist.",
        "episodes.csv",
        TABLES,
        episodes.TABLE.csv,
        deidentifies=True,
    ),
    "epochs": Layout(
        "Epochs",
        "A row an epoch: activity, light, wear and sleep. It can be very large.",
        "epochs.csv",
        TABLES,
        epochs.export,
        deidentifies=True,
    ),
    "history": Layout(
        "History", "A row for each change: who, when, old, new and why.", "history.csv", TABLES, history.TABLE.csv
    ),
    "xlsx": Layout(
        "Excel workbook",
        "These tables but for the epochs, with a data dictionary and the provenance.",
        "tables.xlsx",
        TABLES,
        workbook.export,
        deidentifies=True,
    ),
    "methods": Layout(
        "Methods paragraph",
        "What was done, in words that a paper can use.",
        "methods.txt",
        RECORDS,
        provenance.export_methods,
        deidentifies=True,
    ),
    "provenance": Layout(
        "Provenance",
        "Version, settings, file hashes, and counts of nights.",
        "provenance.json",
        RECORDS,
        provenance.export,
        deidentifies=True,
    ),
    "key": Layout(
        "De-identification key",
        "Links the codes to IDs and dates. Keep it with the study.",
        "key.csv",
        RECORDS,
        key.export,
    ),
}
