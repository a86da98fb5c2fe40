"""What `dampflow toggle` prints: a toggle's links and its amplification."""

import json
import sys

from dampflow.devices.toggle import Toggle
from dampflow.devices.toggle_design import outside_domain
from dampflow.terminal.output import say

FIELDS = ("lower_link", "upper_link", "angle_deg", "amplification")


def show_toggle(toggle: Toggle, as_json: bool) -> None:
    if remark := outside_domain(toggle):
        print(f"Warning: {remark}", file=sys.stderr)
    if as_json:
        print(json.dumps({key: getattr(toggle, key) for key in FIELDS}, indent=2))
        return
    say(f"Lower link {toggle.lower_link:.4f} m at {toggle.angle_deg:.4f}°, upper link {toggle.upper_link:.4f} m.")
    say(f"Amplification d(0) = {toggle.amplification:.4f}")
