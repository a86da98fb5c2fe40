import signal
import subprocess
import sys

import pytest

from dampflow.errors import RunError
from dampflow.pipeline.cache.worker import MODULE
from dampflow.pipeline.run.interrupt import interruptible


def sleeper(seconds, *arguments):
    return subprocess.Popen([sys.executable, "-c", f"import time; time.sleep({seconds})", *arguments])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_job_that_starts_after_the_interrupt_is_killed_and_other_programs_are_not(number):
    """Snakemake's threads still start the jobs that they were given, and it then waits for them."""
    with pytest.raises(RunError, match="interrupted"), interruptible():
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(number)
        other = sleeper(1)
        job = sleeper(20, MODULE)
        statuses = [job.wait(), other.wait()]
    assert statuses == [-signal.SIGKILL, 0]


def test_without_an_interrupt_jobs_finish_and_the_handlers_are_put_back():
    before = signal.getsignal(signal.SIGTERM)
    with interruptible():
        assert sleeper(0.3, MODULE).wait() == 0
    assert signal.getsignal(signal.SIGTERM) is before
