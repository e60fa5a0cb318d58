"""Keywords as the texts that the command's flags take."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _native

#: These may be given many times, and the mark joins the two sides of a mapping's item.
_REPEATED = {"set": "=", "series": ":", "insert": "", "at": ""}
#: These name variables, which may stand under other names in the job.
_OF_VARIABLES = {"vars", "apart", "collect", "series"}


def named(options: Mapping[str, Any], name_of: Callable[[Any], str] = str) -> list[tuple[str, str]]:
    """`quiet` is not among them, as it concerns this package and not the job."""
    pairs = []
    for keyword, value in options.items():
        # `from` is a keyword of Python, so it is written `from_`.
        name = keyword.rstrip("_")
        if value is not None and name != "quiet":
            spell = name_of if name in _OF_VARIABLES else str
            pairs += [(name, text) for text in _texts(name, value, spell)]
    return pairs


def _texts(name: str, value: Any, spell: Callable[[Any], str]) -> list[str]:
    if isinstance(value, bool):
        return [str(value).lower()]
    if isinstance(value, Mapping):
        return [f"{spell(key)}{_REPEATED.get(name, '=')}{item}" for key, item in value.items()]
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [spell(value)]
    items = [spell(item) for item in value]
    return items if name in _REPEATED else [",".join(items)]


def job(
    options: Mapping[str, Any], variables: list[str] | None = None, name_of: Callable[[Any], str] = str
) -> _native.Job:
    return _native.Job(named(options, name_of), variables)
