"""The optional `sleepqc.toml` in a study's folder."""

import tomllib
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from sleepqc.errors import FileError
from sleepqc.readers import DateOrder

SETTINGS_FILE = "sleepqc.toml"


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    title: str = ""  # shown instead of the folder's name
    date_order: DateOrder | None = None  # for files whose dates can be read in two ways


def load_settings(folder: Path) -> Settings:
    path = folder / SETTINGS_FILE
    try:
        return Settings.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (FileNotFoundError, NotADirectoryError):
        return Settings()
    except OSError as error:
        raise FileError(path, f"The file cannot be opened ({error.strerror}).") from error
    except UnicodeDecodeError as error:
        raise FileError(path, "The file is not UTF-8 text. Save it again with that encoding.") from error
    except tomllib.TOMLDecodeError as error:
        raise FileError(path, f"{error}.") from error
    except ValidationError as error:
        problem = error.errors()[0]
        key = problem["loc"][0]
        if problem["type"] == "extra_forbidden":
            cause = f"{key} is not a setting. The settings are {', '.join(Settings.model_fields)}."
        else:
            cause = f"{key}: {problem['msg']}."
        raise FileError(path, cause) from error
