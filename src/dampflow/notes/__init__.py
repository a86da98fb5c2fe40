"""The reservations, warnings and assumptions that travel with the results."""
