"""Lets any console show what the commands print."""

import codecs
import sys
import unicodedata

PLAIN_SIGNS = {"−": "-", "–": "-", "·": " ", "α": "a", "×": "x", "≥": ">=", "≤": "<=", "─": "-", "±": "+/-"}


def make_console_tolerant() -> None:
    """A GBK or Western console lacks signs such as ² and ₁. They are written as plain ones, and are never an error."""

    def plain(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = "".join(PLAIN_SIGNS.get(sign, sign) for sign in error.object[error.start : error.end])
        return unicodedata.normalize("NFKC", text).encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("dampflow_plain", plain)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="dampflow_plain")  # type: ignore[union-attr]
