"""The verdict that the gathered tables amount to."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def summary(tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """The verdict and the check that governs. With no limit to check, the verdict is `unchecked`."""
    checks = tables["checks"]
    search = tables["search"]
    limited = checks[checks["required"] & np.isfinite(checks["limit"])]
    failed = int((~limited["passed"]).sum())
    unmet = len(search) > 0 and not search["met"].all()
    row: dict[str, Any] = {
        "verdict": "failed" if failed or unmet else "passed" if len(limited) else "unchecked",
        "checks": len(limited),
        "failed": failed,
        "warnings": int((tables["notes"]["kind"] == "warning").sum()),
        "reservations": int((tables["notes"]["kind"] == "reservation").sum()),
    }
    if len(limited):
        worst = limited.sort_values(["passed", "usage"], ascending=[True, False], kind="stable").iloc[0]
        row |= worst[["scheme", "level", "check", "storey", "value", "limit", "usage"]].to_dict()
    return row
