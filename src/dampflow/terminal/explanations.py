"""Puts an error's message into Chinese. Errors are raised in English, and reach the command from its jobs as text."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from dampflow.wording import read_wording

FIELD = re.compile(r"\{(\w+)\}")
_NUMBER = r"[-+]?\d+(?:[.,]\d+)*(?:e[-+]\d+)?"
_WORD = r"""'[^']*'|"[^"]*"|\S+"""
_NARROW_FIELDS = {"n": _NUMBER, "m": _NUMBER, "key": _WORD, "word": _WORD}
"""Any other field stands for any text."""


@dataclass(frozen=True)
class _Sentence:
    english: re.Pattern[str]
    fields: list[str]
    chinese: str


def explanations() -> list[list[str]]:
    """Each message that has a translation, as [English, Chinese]."""
    return list(read_wording(Path(__file__).with_name("assets"))["explanations"])


def in_chinese(message: str) -> str:
    """Line by line, each after its indent or bullet."""
    return re.sub(r"(?m)^( *(?:- )?)(.*)$", lambda line: line[1] + _translated(line[2]), message)


def _translated(text: str) -> str:
    """A known sentence, with its fields translated in turn. A file, a key or a row may stand before it and a colon."""
    for sentence in _sentences():
        if found := sentence.english.fullmatch(text):
            return _filled(sentence.chinese, dict(zip(sentence.fields, map(_translated, found.groups()), strict=True)))
    place, colon, rest = text.partition(": ")
    if colon and (parts := (_translated(place), _translated(rest))) != (place, rest):
        return "：".join(parts)
    return text


def _filled(template: str, values: dict[str, str]) -> str:
    return FIELD.sub(lambda field: values[field[1]], template)


@cache
def _sentences() -> list[_Sentence]:
    """Those with most words of their own come first, since a shorter one may match them too."""
    pairs = sorted(explanations(), key=lambda pair: -len(FIELD.sub("", pair[0])))
    return [_Sentence(_pattern(english), FIELD.findall(english), chinese) for english, chinese in pairs]


def _pattern(template: str) -> re.Pattern[str]:
    start, *parts = FIELD.split(template)
    pattern = re.escape(start)
    for field, text in zip(parts[::2], parts[1::2], strict=True):
        anything = ".*?" if pattern else "(?:(?!: ).)*?"  # a leading field leaves the file and the key alone
        pattern += f"({_NARROW_FIELDS.get(field, anything)}){re.escape(text)}"
    return re.compile(pattern)
