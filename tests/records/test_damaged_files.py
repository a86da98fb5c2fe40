"""Seeded round trips: a file that is written, then cut or damaged, gives the same record or a named error."""

import re

import numpy as np
import pytest

from dampflow.records.files.reading import read_channels
from dampflow.records.files.refusals import AmbiguousRecord, DamagedRecord, NotAnAccelerogram
from tests.records.writers import COUNTED, UNCOUNTED, motion

TRIALS = 60
REFUSALS = (AmbiguousRecord, DamagedRecord, NotAnAccelerogram)


def sample(writer, seed):
    random = np.random.default_rng(seed)
    dt = float(random.choice([0.005, 0.01, 0.02]))
    return writer(motion(seed, int(random.integers(120, 200)), dt), dt), dt, random


def read_or_refuse(text, written):
    try:
        return read_channels(text.encode("latin-1"), written.name, **written.settings)
    except REFUSALS as error:
        assert str(error).startswith(f"{written.name}: ")
        assert not isinstance(error, DamagedRecord) or re.search(r"line \d+", str(error))
        return []


def assert_same(channels, written, dt, may_be_shorter=False):
    for channel, expected in zip(channels, written.channels, strict=False):
        found = channel.record.acceleration
        assert channel.record.dt == pytest.approx(dt, rel=1e-12)
        np.testing.assert_allclose(found, expected[: len(found)] if may_be_shorter else expected, atol=1e-4)


@pytest.mark.parametrize("writer", COUNTED + UNCOUNTED)
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("ascii", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("ascii", "\r\r\n")]
)
def test_a_whole_file_reads_back(writer, encoding, line_end):
    for seed in range(4):
        written, dt, _ = sample(writer, seed)
        text = written.text.rstrip() if seed % 2 else written.text
        channels = read_channels(text.replace("\n", line_end).encode(encoding), written.name, **written.settings)
        assert [channel.vertical for channel in channels] == written.vertical
        assert_same(channels, written, dt)


@pytest.mark.parametrize("writer", COUNTED + UNCOUNTED)
def test_a_cut_file(writer):
    """Without a count, a cut between two values cannot be seen; what is read must then be the beginning."""
    for seed in range(TRIALS):
        written, dt, random = sample(writer, seed)
        size = len(written.text)
        end = size - 1 - seed if seed < 20 else random.integers(size)
        channels = read_or_refuse(written.text[:end], written)
        assert_same(channels, written, dt, may_be_shorter=writer in UNCOUNTED)


@pytest.mark.parametrize("writer", COUNTED + UNCOUNTED)
def test_a_stray_character(writer):
    for seed in range(TRIALS):
        written, dt, random = sample(writer, seed)
        at = random.integers(len(written.text) if seed % 2 else 500)
        text = written.text[:at] + "x?*_\x00\xe9"[random.integers(6)] + written.text[at + 1 :]
        assert_same(read_or_refuse(text, written), written, dt)


@pytest.mark.parametrize("writer", COUNTED)
def test_a_lost_or_repeated_line(writer):
    for seed in range(TRIALS):
        written, dt, random = sample(writer, seed)
        lines = written.text.splitlines(keepends=True)
        at = random.integers(len(lines) if seed % 4 < 2 else 20)
        lines[at] *= 2 * (seed % 2)
        assert_same(read_or_refuse("".join(lines), written), written, dt)


@pytest.mark.parametrize("writer", COUNTED + UNCOUNTED)
@pytest.mark.parametrize("word", ["NaN", "inf", "1e999", "********"])
def test_a_value_that_is_no_number_is_refused_with_its_line(writer, word):
    written, _, _ = sample(writer, 1)
    lines = written.text.splitlines()
    lines[-4] = re.sub(r"[\d.]+(?:[EeD][-+]\d+)?(?=,?$)", word, lines[-4])
    with pytest.raises(DamagedRecord, match=rf"{written.name}: line {len(lines) - 3}:"):
        read_channels("\n".join(lines).encode(), written.name, **written.settings)


def test_random_bytes_are_no_record():
    for seed in range(TRIALS):
        with pytest.raises(NotAnAccelerogram):
            read_channels(np.random.default_rng(seed).bytes(50 * seed), "noise.bin", dt=0.01, unit="g")
