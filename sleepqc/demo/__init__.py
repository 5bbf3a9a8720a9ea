"""A simulated study that shows what sleepqc is for. No real person is behind any of it."""

import tempfile
from pathlib import Path

import numpy as np
import platformdirs

from sleepqc.demo.ancillary import TABLES
from sleepqc.demo.sleepers import SLEEPERS, Sleeper, simulate, simulated_cwa
from sleepqc.errors import FileError
from sleepqc.folder.settings import SETTINGS_FILE

__all__ = ["SEED", "SLEEPERS", "ensure_demo", "simulate", "write_demo"]

SEED = 2025
WITH_TABLES = 5  # the sleeper who has daily values, phone events and places
TITLE = "Demo study (simulated data)"


def ensure_demo() -> Path:
    """The demo's folder, complete: `data/demo` in a checkout, else in the user's data folder."""
    checkout = Path(__file__).parents[2]
    in_checkout = (checkout / "app.py").exists() and (checkout / "data").is_dir()
    folder = (checkout / "data" if in_checkout else platformdirs.user_data_path("sleepqc", appauthor=False)) / "demo"
    write_demo(folder)
    return folder


def write_demo(folder: Path, seed: int = SEED) -> None:
    """Writes only the files that are missing. Each appears whole, so the next start finishes an interrupted demo."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for number, sleeper in enumerate(SLEEPERS):
            path = folder / f"{sleeper.name}.{'cwa' if sleeper.raw else 'csv'}"
            if not path.exists():
                _write_whole(path, _content(sleeper, np.random.default_rng([seed, number])))
        for name in (name for name in TABLES if not (folder / name).exists()):
            _write_whole(folder / name, _table(name, seed))
        if not (folder / SETTINGS_FILE).exists():
            _write_whole(folder / SETTINGS_FILE, f'title = "{TITLE}"\ntimezone = "UTC"\n'.encode())
    except OSError as error:
        raise FileError(folder, f"The demo study cannot be written ({error.strerror}).") from error


def _content(sleeper: Sleeper, rng: np.random.Generator) -> bytes:
    table, sleep = simulate(sleeper, rng)
    return simulated_cwa(table, sleep, rng) if sleeper.raw else table.to_csv(index=False, lineterminator="\n").encode()


def _table(name: str, seed: int) -> bytes:
    sleeper, rng = SLEEPERS[WITH_TABLES], np.random.default_rng([seed, WITH_TABLES])
    table = TABLES[name](simulate(sleeper, rng)[1], rng)
    table.insert(0, "participant", sleeper.name.partition("_")[0])
    return table.to_csv(index=False, lineterminator="\n").encode()


def _write_whole(path: Path, content: bytes) -> None:
    with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as drafts:
        draft = Path(drafts, "draft")
        draft.write_bytes(content)
        draft.replace(path)
