"""The largest record input that is read. Each limit is far above real use."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 2_000 * MEGABYTE
"""Of all the files in one zip."""
MAX_FILES = 50_000
"""In one source."""
MAX_SAMPLES = 1_000_000
"""In one channel."""
MAX_CHANNELS = 1000
"""In one table."""
MAX_NUMBERS = 4_000_000
"""In one file, and as many lines."""
MIN_DT, MAX_DT = 1e-5, 0.5
"""The time step, s."""
