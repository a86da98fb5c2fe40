"""What each design code asks of a damped building: its defaults, its limits and its own checks."""

from dampflow.design.codes.asce7 import Asce7Code
from dampflow.design.codes.code import Analysis, Code
from dampflow.design.codes.eurocode8 import Eurocode8Code
from dampflow.design.codes.gb50011 import Gb50011Code

CODES: dict[str | None, Code] = {
    code.rules.code: code for code in (Analysis(), Code(), Gb50011Code(), Eurocode8Code(), Asce7Code())
}
"""By `site.code`. A study with no site has None."""
