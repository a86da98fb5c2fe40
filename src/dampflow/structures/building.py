"""The kinds of building. Each is `Storeys`, and has `kind`, `bays`, `plasticity` and `yields`.

Each gives `elastic()`, its `linear_model()` for the modes and the optimiser, and `assemble()` for time histories.
"""

from dampflow.structures.frame import Frame
from dampflow.structures.modal import ModalBuilding
from dampflow.structures.modal3d import Modal3dBuilding
from dampflow.structures.shear import ShearBuilding
from dampflow.structures.shear3d import Shear3dBuilding

Building = ShearBuilding | Frame | ModalBuilding | Shear3dBuilding | Modal3dBuilding


def inelastic(building: Building) -> Building:
    """The model for a level at which it may yield: the storey model that comes with imported modes, or itself."""
    return (isinstance(building, Modal3dBuilding) and building.yielding) or building
