"""A storey model for the levels at which the building yields, fitted to the source's modes."""

import numpy as np

from dampflow.importing.model import SourceModel
from dampflow.structures.storey_fit import GivenModes, StoreyFit, fit_storeys

INSIDE = 0.9
"""A centre of stiffness lies within this share of its storey's outline."""


def storey_model(source: SourceModel) -> StoreyFit | None:
    """None unless the source gives each storey's shear capacity. Centres are in the program's coordinates."""
    if not (source.values("capacity") > 0).all():
        return None
    periods = np.array([mode.period for mode in source.modes])
    shapes = np.array([mode.shape for mode in source.modes])
    reach = INSIDE * source.values("size") / 2
    bounds = np.stack([source.values("middle") - reach, source.values("middle") + reach], axis=1)
    centres = source.values("mass_centre")
    return fit_storeys(
        GivenModes(source.values("height"), source.masses, centres, periods, shapes, source.p_delta, bounds)
    )
