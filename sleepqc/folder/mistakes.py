"""A mistake in the settings, put into words that name its key."""

import re
from collections.abc import Collection, Mapping
from tomllib import TOMLDecodeError

from pydantic_core import ErrorDetails

_ADVICE = {
    "missing": "This is missing",
    "string_type": 'Put the value in quotation marks, like "007"',
}


def syntax_mistake(error: TOMLDecodeError, text: str) -> str:
    lines = text.rstrip().split("\n")
    number = re.search(r"at line (\d+)", str(error))
    line = lines[min(int(number[1]), len(lines)) - 1] if number else lines[-1]
    key = re.match(r"\s*([\w-]+)", line)
    advice = "Put text with a backslash in 'single quotes'." if "\\" in line else 'Write a setting like key = "value".'
    return f"{key[1]}: {error}. {advice}" if key else f"{error}. {advice}"


def value_mistake(problem: ErrorDetails, keys: Mapping[str, Collection[str]]) -> str:
    """The message for a wrong value. `keys` are those allowed in each list of tables, and under "" those at the top."""
    place = problem["loc"]
    where = ", ".join(part if isinstance(part, str) else f"entry {part + 1}" for part in place)
    if problem["type"] == "extra_forbidden":
        section = str(place[0]) if len(place) > 1 else ""
        if section and place[-1] in keys[""]:
            return (
                f"{place[-1]} must stand above {'[validity]' if section == 'validity' else f'the first [[{section}]]'}."
            )
        return f"{where} is not a setting. The settings {'there ' * bool(section)}are {', '.join(keys[section])}."
    if problem["type"] == "model_type" and place == ("validity",):
        return "validity: Put its rules under the line [validity]."
    if problem["type"] in ("tuple_type", "model_type") and place[0] in keys and len(place) <= 2:
        return f"{where}: Open each entry with the line [[{place[0]}]]."
    cause = _ADVICE.get(problem["type"], problem["msg"].removeprefix("Value error, "))
    return f"{where}{': ' * bool(where)}{cause}{'.' * (cause[-1] not in '.?')}"
