"""Whether a component is vertical, from the many ways in which agencies name directions."""

import re

SEED = "[BCDEFGHS][GHLN](?=[NEZ12])|(?:[BEH][GLN]|HH)(?=U)"
"""The band and instrument of a channel's code, such as HNZ. SHU and CHU are syllables of names."""
_VERTICAL = re.compile(
    rf"(?:UP|DOWN|DWN|DN|U-?D|UP-DOWN|V|VER|VERT|VRT|VERTI[CK]AL\w*|Z|U|(?:{SEED})[ZU])[12]?|[VZ]W"
    r"|[竖垂][向直]|鉛直|上下|Z方?向"
)
_HORIZONTAL = re.compile(
    r"(?![1-9]$)\d{1,3}(?:\.\d*)?|[NS]\d+[EW]|(?:[NSEWLTRXYH]|N-?S|S-?N|E-?W|W-?E)[12]?|F[NP]|NORTH|SOUTH|EAST|WEST"
    rf"|LN|TR|LONG\w*|TRAN\w*|RADIAL|HORIZONTAL|(?:{SEED})[NE12]|[PS]W|水平向?|[东東]西向?|南北向?|[XY主次]方?向"
)


def is_vertical(component: str) -> bool | None:
    """True for a name such as UP or HNZ, false for one such as 090 or N-S, and None for any other."""
    word = (component.upper().split() or [""])[0].strip("-_.,()")
    if _VERTICAL.fullmatch(word):
        return True
    return False if _HORIZONTAL.fullmatch(word) else None
