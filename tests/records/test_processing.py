import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.records.duplicates import find_duplicates, signature
from dampflow.records.files.builtin import builtin_channels
from dampflow.records.processing import process
from dampflow.records.record import Record
from tests.records.writers import motion

TIME = np.arange(6001) * 0.01


def test_baseline_correction_removes_an_offset_and_a_trend():
    clean = np.cos(2 * np.pi * TIME)  # its velocity and displacement both end at zero
    corrected = process(Record("a", 0.01, clean + 0.05 - 0.002 * TIME), baseline=True)
    np.testing.assert_allclose(corrected.acceleration, clean, atol=1e-9)


@pytest.mark.parametrize(("frequency", "gain"), [(0.25, 1 / 257), (0.5, 0.5), (2, 1), (10, 0.5), (20, 1 / 257)])
def test_the_filter_has_the_butterworth_gain_and_no_phase(frequency, gain):
    wave = np.sin(2 * np.pi * frequency * TIME)
    filtered = process(Record("a", 0.01, wave), band=(0.5, 10)).acceleration
    np.testing.assert_allclose(filtered[2000:4000], gain * wave[2000:4000], atol=1e-4)


@pytest.mark.parametrize("band", [(5, 1), (-1, 5), (60, 80)])
def test_an_impossible_band(band):
    with pytest.raises(InputError, match="`band`"):
        process(Record("a", 0.01, motion(1)), band=band)


@pytest.mark.parametrize("slope", [0, 0.01])
def test_a_band_removes_an_offset_and_a_drift_whole(slope):
    clean = motion(1, 1600)
    shifted = Record("shifted", 0.01, clean + 0.5 + slope * 0.01 * np.arange(1600))
    np.testing.assert_allclose(process(shifted, band=(0.1, 40)).acceleration, clean, atol=0.02)


def test_duplicates_survive_scale_sign_rounding_and_padding():
    records = [Record(f"r{seed}", 0.01, motion(seed, 1500)) for seed in range(200)]
    original = records[7].acceleration
    records += [
        Record("in g", 0.01, (original / 9.81).round(4)),
        Record("flipped", 0.01, np.pad(-250 * original, 300)),
        Record("slower", 0.02, original),
    ]
    assert find_duplicates({record.name: signature(record) for record in records}) == {"in g": "r7", "flipped": "r7"}
    assert find_duplicates({}) == {}


def test_resampled_copies_of_real_records_are_found_but_similar_pulses_are_not():
    records = [channel.record for channel in builtin_channels()]
    copies = []
    for record in records:
        time = record.dt * np.arange(len(record.acceleration))
        for dt in (0.004, 0.02):
            values = np.interp(np.arange(0, time[-1], dt), time, record.acceleration)
            copies.append(Record(f"{record.name} at {dt}", dt, values))
    phases = [(np.pi * np.arange(-5, 5, 0.01) / period) ** 2 for period in (1, 1.05)]
    pulses = [Record(f"Ricker {n}", 0.01, (1 - 2 * phase) * np.exp(-phase)) for n, phase in enumerate(phases)]
    found = find_duplicates({record.name: signature(record) for record in records + copies + pulses})
    assert found == {copy.name: copy.name.split()[0] for copy in copies}
