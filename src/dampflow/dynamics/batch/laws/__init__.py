"""What each kind of element does in one step. The derivatives follow from these same formulas."""
