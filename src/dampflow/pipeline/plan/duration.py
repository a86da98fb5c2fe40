"""From the tasks' efforts to the wall time and the memory of a run."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from dampflow.kernel_cache import is_compiled
from dampflow.pipeline.cache.codec import Entry
from dampflow.pipeline.cache.task import Task

JOB_START_SECONDS = 0.5
"""For Snakemake to start a job, and for the job to import its libraries."""
RUN_START_SECONDS = 2.0
"""For the command to load the study, plan it and start Snakemake."""
COMMAND_MEGABYTES = 250.0
SEARCHES = ("optimise", "size")
"""The steps whose length is known only when they end."""

Jobs = Mapping[Task, Sequence[Task]]
"""Each job with those of its tasks that are to be done."""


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


def jobs_of(tasks: Iterable[Task], job_of: Mapping[Entry, Task]) -> Jobs:
    jobs = defaultdict(list)
    for task in tasks:
        jobs[job_of[task.entry]].append(task)
    return dict(jobs)


def job_seconds(tasks: Sequence[Task], cores: int) -> float:
    """The wall time of a job that does these tasks."""
    return JOB_START_SECONDS + sum(task.effort.wall_seconds(min(task.effort.threads, cores)) for task in tasks)


def uncompiled(steps: Collection[str]) -> list[Solver]:
    """The solvers that these steps would have to compile first."""
    return [each for each in SOLVERS if any(step in steps for step in each.steps) and not is_compiled(each.module)]


def side_by_side(seconds: Mapping[Task, float], cores: int) -> Needs:
    """Of jobs with these wall times. Each starts when its inputs and its cores are free, the earliest listed first."""
    jobs = list(seconds)
    maker = {task.entry: number for number, job in enumerate(jobs) for task in job.members or (job,)}
    awaited = [{maker[entry] for entry in job.needs if entry in maker} - {number} for number, job in enumerate(jobs)]
    readers = defaultdict(list)
    for number, inputs in enumerate(awaited):
        for each in inputs:
            readers[each].append(number)
    threads = [min(job.effort.threads, cores) for job in jobs]
    ready = [number for number, inputs in enumerate(awaited) if not inputs]
    running: list[tuple[float, int]] = []
    now = peak = 0.0
    free = cores
    while ready or running:
        too_wide = []
        while ready and free:
            number = heapq.heappop(ready)
            if threads[number] > free:
                too_wide.append(number)
            else:
                free -= threads[number]
                heapq.heappush(running, (now + seconds[jobs[number]], number))
        peak = max(peak, sum(jobs[number].effort.megabytes for _, number in running))
        now, ended = heapq.heappop(running)
        free += threads[ended]
        for reader in readers[ended]:
            awaited[reader].remove(ended)
        for number in (*too_wide, *(reader for reader in readers[ended] if not awaited[reader])):
            heapq.heappush(ready, number)
    return Needs(now, peak)


def compiling_seconds(jobs: Jobs) -> float:
    return sum(solver.seconds for solver in uncompiled({tasks[0].entry.step for tasks in jobs.values()}))


def run_needs(jobs: Jobs, cores: int) -> Needs:
    """Of the whole command. Compiling holds up every core, since jobs that start meanwhile compile too."""
    work = side_by_side({job: job_seconds(tasks, cores) for job, tasks in jobs.items()}, cores)
    return Needs(RUN_START_SECONDS + compiling_seconds(jobs) + work.seconds, COMMAND_MEGABYTES + work.megabytes)
