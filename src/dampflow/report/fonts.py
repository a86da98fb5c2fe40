"""Noto Sans SC, which a package ships, so that Chinese needs no installed font."""

import io

from pylopdf_fonts_zh_cn import sans_path

FONT_FILE = sans_path()
FIRST_CJK = "\u2e80"


def chinese_subset(text: str) -> bytes:
    """A WOFF font of the Chinese characters in `text`; empty if it has none."""
    wanted = [ord(character) for character in set(text) if character >= FIRST_CJK]
    if not wanted:
        return b""
    from fontTools import subset, ttLib

    options = subset.Options(layout_features=[], name_IDs=["*"], desubroutinize=True, hinting=False)
    options.drop_tables += ["GSUB", "GPOS", "BASE", "VORG", "vhea", "vmtx"]
    subsetter = subset.Subsetter(options)
    file = io.BytesIO()
    subsetter.populate(unicodes=wanted)
    with ttLib.TTFont(FONT_FILE, recalcTimestamp=False, recalcBBoxes=False, lazy=True) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(file)
    return file.getvalue()
