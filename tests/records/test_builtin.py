import pytest

from dampflow.records.duplicates import find_duplicates, signature
from dampflow.records.files.builtin import builtin_channels
from dampflow.records.origin import Origin


def test_the_built_in_records():
    channels = {channel.record.name: channel for channel in builtin_channels()}
    assert len(channels) == 100
    assert sum(channel.origin.pulse is True for channel in channels.values()) == 28
    assert find_duplicates({name: signature(channel.record) for name, channel in channels.items()}) == {}

    gilroy = channels["RSN767_G03000"]
    assert gilroy.origin == Origin("Loma Prieta", "Gilroy Array #3", 6.9, 12.8, 350)
    assert gilroy.record.dt == 0.005
    assert gilroy.record.pga == pytest.approx(0.56 * 9.80665, rel=0.01)  # as recorded, not normalised
    assert channels["RSN953_MUL009"].origin.event == channels["RSN1063_RRS_032"].origin.event
    assert channels["RSN68_PEL090"].origin.longest_period == 4  # FEMA P695 gives 0.25 Hz
