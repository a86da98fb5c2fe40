"""Buildings, planar or 3D: storey models, frames and imported modes, with their matrices and modes."""
