"""The fibre model's steel and integration points, and what counts as a buckled column, which both engines share."""

R0, CR1, CR2 = 18.0, 0.925, 0.15
"""The Giuffré-Menegotto-Pinto curve's sharpness, and how plastic excursions soften it."""
GAUSS_POINTS = (0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5)
"""Where an element's sections lie, as shares of its length."""
GAUSS_WEIGHTS = (5 / 18, 8 / 18, 5 / 18)
BUCKLED = 0.2
"""The slope of a piece of a column at which it has buckled between its floors: twice the drift ratio of a collapse."""
