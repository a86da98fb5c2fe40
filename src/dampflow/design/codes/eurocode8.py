"""Eurocode 8, with EN 15129 for the devices."""

from dataclasses import replace

from dampflow.design.codes.code import Code
from dampflow.design.targets import TOLERANCE


class Eurocode8Code(Code):
    rules = replace(Code.rules, code="eurocode8", overspeed_factor=1.5, force_tolerance=TOLERANCE)
    accidental_eccentricity = 0.05
