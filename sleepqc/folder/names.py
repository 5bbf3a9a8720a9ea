"""What recordings are called. The name comes from the file's path, never from its header."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

PACKED = {".gz", ".zip"}


def recording_names(paths: Sequence[PurePath]) -> list[str]:
    """Each file's name without its extensions; folders, then extensions, are added only where two would collide."""
    deepest = max((len(path.parts) for path in paths), default=0)
    choices = [_choices(path, deepest) for path in paths]
    steps = [0] * len(paths)
    while True:
        names = [options[step] for options, step in zip(choices, steps, strict=True)]
        uses = Counter(names)
        growing = [i for i, name in enumerate(names) if uses[name] > 1 and steps[i] + 1 < len(choices[i])]
        if not growing:
            # Equal paths are left: a file that has gone, and another that was renamed to take its place.
            return _numbered(names)
        for i in growing:
            steps[i] += 1


def _numbered(names: list[str]) -> list[str]:
    uses: Counter[str] = Counter()
    numbered = []
    for name in names:
        uses[name] += 1
        numbered.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
    return numbered


def _choices(path: PurePath, deepest: int) -> list[str]:
    parts = [*(folder for folder in path.parent.parts if folder != path.anchor), stem(path)]
    return [*("/".join(parts[-depth:]) for depth in range(1, deepest + 1)), path.as_posix()]


def stem(path: PurePath) -> str:
    """The name without its extensions."""
    name = path.name
    if path.suffix.lower() in PACKED:
        name = path.stem
    # Only what looks like an extension goes: `P01 12.03.2024` keeps its year.
    return re.sub(r"(?<=.)\.[A-Za-z][A-Za-z0-9]{1,3}$", "", name).strip() or name
