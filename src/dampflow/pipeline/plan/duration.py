"""From the tasks' efforts to the wall time and the memory of a run, and to the time that it has left."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from dampflow.kernel_cache import is_compiled
from dampflow.pipeline.cache.receipts import Order
from dampflow.pipeline.cache.task import Batch

JOB_START_SECONDS = 0.5
"""For Snakemake to start a job, and for the job to import its libraries."""
RUN_START_SECONDS = 2.0
"""For the command to load the study, plan it and start Snakemake."""
COMMAND_MEGABYTES = 250.0
SEARCHES = ("optimise", "size")
"""The steps whose length is known only when they end."""
PRIOR_SECONDS = 10.0
"""In finding the machine's pace, the estimates alone count as much as this much measured time."""
LAST_SHARE = 0.1
"""A job that is still running is given at least this share of its estimate."""


@dataclass(frozen=True)
class Solver:
    """Kernels that are compiled by the first job that needs them."""

    module: str
    """That of the kernel which takes longest to compile."""
    seconds: float
    steps: tuple[str, ...]


SOLVERS = (
    Solver("dampflow.records.spectra", 3.0, ("catalogue", "select")),
    Solver("dampflow.dynamics.linear.stepping", 5.0, ("linear_response", "optimise")),
    Solver("dampflow.dynamics.nonlinear.newmark", 13.0, ("analyse", "size", "pool_response", "stiffness_needed")),
)


@dataclass(frozen=True)
class Needs:
    seconds: float
    """Of wall time."""
    megabytes: float
    """At the peak."""


@dataclass(frozen=True)
class Standing:
    """How far a run has come. Times are those of `time.monotonic`."""

    orders: Sequence[Order]
    """The jobs that have work to do."""
    started: Mapping[Order, float]
    ended: Mapping[Order, float]
    complete: bool
    """Whether `orders` reaches the end of the study, which it does once the records are selected."""

    @property
    def remaining(self) -> list[Order]:
        return [order for order in self.orders if order not in self.ended]


@dataclass(frozen=True)
class TimeLeft:
    seconds: float
    overdue: bool
    """Whether a running job has taken much longer than was estimated, so that its end is a guess."""


def job_seconds(job: Batch, cores: int) -> float:
    """Its wall time."""
    return JOB_START_SECONDS + job.effort.wall_seconds(min(job.effort.threads, cores))


def compiling_seconds(jobs: Iterable[Batch]) -> float:
    """For the solvers that these jobs would have to compile first."""
    steps = {job.tasks[0].entry.step for job in jobs}
    return sum(each.seconds for each in SOLVERS if steps.intersection(each.steps) and not is_compiled(each.module))


def _side_by_side(seconds: Sequence[tuple[Batch, float]], cores: int) -> float:
    """The work of jobs with these wall times over the cores, but no less than the longest job."""
    work = sum(wall * min(job.effort.threads, cores) for job, wall in seconds)
    return max([work / cores, *(wall for _, wall in seconds)])


def run_needs(jobs: Sequence[Batch], cores: int) -> Needs:
    """Of the whole command. Compiling holds up every core, since jobs that start meanwhile compile too."""
    seconds = _side_by_side([(job, job_seconds(job, cores)) for job in jobs], cores)
    largest = sorted((job.effort.megabytes for job in jobs), reverse=True)[:cores]
    return Needs(RUN_START_SECONDS + compiling_seconds(jobs) + seconds, COMMAND_MEGABYTES + sum(largest))


def time_left(standing: Standing, cores: int, now: float) -> TimeLeft:
    """The estimates at the pace of the jobs that have ended, of which a search tells little."""
    jobs = {order: Batch(order.pending) for order in standing.orders}
    steady = [order for order in jobs if order in standing.ended and order.batch.rule not in SEARCHES]
    taken = sum(standing.ended[order] - standing.started[order] for order in steady)
    pace = (PRIOR_SECONDS + taken) / (PRIOR_SECONDS + sum(job_seconds(jobs[order], cores) for order in steady))
    left = []
    overdue = False
    for order in standing.remaining:
        expected = pace * job_seconds(jobs[order], cores)
        elapsed = now - standing.started.get(order, now)
        # A job that is past its estimate is taken to overrun by as much again.
        left.append((jobs[order], max(expected - elapsed, LAST_SHARE * expected) + max(elapsed - expected, 0)))
        overdue |= elapsed > (1 + LAST_SHARE) * expected + PRIOR_SECONDS + compiling_seconds(
            [jobs[order]] * bool(elapsed)
        )
    running = len(standing.started) - len(standing.ended)  # a cluster runs more jobs than this machine has cores
    return TimeLeft(_side_by_side(left, max(cores, running)) + compiling_seconds(job for job, _ in left), overdue)
