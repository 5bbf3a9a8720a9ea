"""Which file belongs to which logged recording, after files were renamed, moved or replaced."""

from collections.abc import Callable, Container, Iterable, Mapping

from sleepqc.store.log import Sighting


def match_files(
    files: Iterable[Sighting], known: Mapping[str, Sighting], seen_content: Container[str]
) -> dict[Sighting, str]:
    """Each file's recording ID: by path first, then by content.

    A path counts last if it now holds content that was seen before. That is a swap of names, not a changed file, and
    one person's decisions must not land on another's data.
    """
    unmatched_files = list(files)
    unmatched = dict(known)
    ids: dict[Sighting, str] = {}

    def match(key: Callable[[Sighting], object], unless: Callable[[Sighting], bool] = lambda _: False) -> None:
        candidates = {key(sighting): recording for recording, sighting in unmatched.items()}
        if not candidates:
            return
        for file in unmatched_files:
            if not unless(file) and (recording := candidates.pop(key(file), None)):
                ids[file] = recording
                del unmatched[recording]
        unmatched_files[:] = [file for file in unmatched_files if file not in ids]

    match(lambda sighting: sighting)
    match(lambda sighting: sighting.path, unless=lambda file: file.sha256 in seen_content)
    match(lambda sighting: sighting.sha256)
    match(lambda sighting: sighting.path)
    return ids
