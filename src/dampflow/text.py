"""Text from the bytes of a user's file, whatever program and keyboard wrote it."""

import codecs
import re

from dampflow.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253"]

# Not Unicode's NFKC, which would turn 10³ into 103.
_NARROW: dict[int, int | None] = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u3000\u00a0\u2007\u2009\u202f"), ord(" ")),
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2013"), ord("-")),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")),
    ord("【"): ord("["),
    ord("】"): ord("]"),
}


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file of data: `decode_verbatim`, with full-width digits and punctuation made plain."""
    return narrow(decode_verbatim(data, encoding))


def decode_verbatim(data: bytes, encoding: str | None = None) -> str:
    """The text of a file with "\\n" for line ends and every other character as it was typed.

    Without `encoding`, a byte-order mark decides, then UTF-8, then the likeliest code page. Digits and
    Latin letters are the same in all code pages, so a wrong choice can garble a name but not a number.
    """
    if encoding is None:
        text = _detect(data)
    else:
        try:
            text = data.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; use one such as utf-8, gbk or cp1252") from None
        except UnicodeError as error:
            raise InputError(f"the file is not in {encoding} ({error}); save it as UTF-8") from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\x00")  # DOS end-of-file marks and block padding


def narrow(text: str) -> str:
    """Replace full-width forms, typographic minus signs and special spaces by their ASCII equivalents."""
    if text.isascii():
        return text
    return re.sub(r"(?<=\d)。(?=\d)", ".", text.translate(_NARROW))


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    even = data[0:4096:2].count(0)
    odd = data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 8, 4 * min(even, odd)):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(_code_page(data), errors="replace")


def _code_page(data: bytes) -> str:
    """The likeliest legacy code page, judged by the lines of the first 64 kB that are not ASCII."""
    lines = data[:65536].splitlines()
    sample = b"\n".join(line for line in lines[: -1 if len(data) > 65536 else None] if not line.isascii())
    if b"\x00" in sample:
        return "cp1252"
    if _is_chinese(sample):
        return "gb18030"
    # Western text has its accented letters one or two at a time; other scripts have whole words of them.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x80-\xff][\x40-\x7e]){3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _is_chinese(sample: bytes) -> bool:
    """Whether the bytes read as GBK and give mostly everyday characters."""
    try:
        text = sample.decode("gb18030")
    except UnicodeDecodeError:
        return False
    wide = [character.encode("gb18030") for character in text if not character.isascii()]
    everyday = sum(len(code) == 2 and 0xA1 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in wide)
    return everyday > 0.6 * len(wide)
