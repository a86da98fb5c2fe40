"""The compiled nonlinear engine, for every kind of building."""
