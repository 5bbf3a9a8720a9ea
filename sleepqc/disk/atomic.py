"""Writing a file whole or not at all."""

import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from sleepqc.errors import FileError


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Writes a file so that, whatever happens, it holds either what it held before or all of `content`."""
    draft = path.parent / f".sleepqc-{uuid.uuid4().hex}.tmp"
    try:
        with draft.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise FileError(path, f"The file cannot be written ({error.strerror}).") from error
    finally:
        if draft.exists():
            draft.unlink()
