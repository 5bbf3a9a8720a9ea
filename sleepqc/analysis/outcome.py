"""How an analysis ended, and its way into the cache and back: a line of JSON, then one for each detector."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from pydantic import TypeAdapter

from sleepqc.analysis.result import Analysis, DetectorResult


@dataclass(frozen=True)
class Failure:
    cause: str


Outcome = Analysis | Failure
_OUTCOME: TypeAdapter[Outcome] = TypeAdapter(Outcome)
_RESULT = TypeAdapter(DetectorResult)


class _Results(Mapping[str, DetectorResult]):
    """Each is parsed when it is first asked for: a study's grid and queue need only the detector in use."""

    def __init__(self, lines: list[bytes]) -> None:
        self._results: dict[str, DetectorResult | bytes] = dict(
            zip(map(bytes.decode, lines[::2]), lines[1::2], strict=True)
        )

    def __getitem__(self, name: str) -> DetectorResult:
        if isinstance(result := self._results[name], bytes):
            result = self._results[name] = _RESULT.validate_json(result)
        return result

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)


def encode(outcome: Outcome) -> bytes:
    if isinstance(outcome, Failure):
        return _OUTCOME.dump_json(outcome)
    results = (line for name, each in outcome.results.items() for line in (name.encode(), _RESULT.dump_json(each)))
    return b"\n".join([_OUTCOME.dump_json(replace(outcome, results={})), *results])


@lru_cache(maxsize=8)  # every request about an open recording asks again, and a year takes 30 ms
def decode(encoded: bytes) -> Outcome:
    first, *results = encoded.split(b"\n")
    outcome = _OUTCOME.validate_json(first)
    return outcome if isinstance(outcome, Failure) else replace(outcome, results=_Results(results))
