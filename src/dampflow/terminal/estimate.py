"""The end of `dampflow check`: how long a run would take, what dominates, and how to cut it."""

from collections import defaultdict
from collections.abc import Sequence

import psutil

from dampflow.pipeline.cache.step_names import STEPS
from dampflow.pipeline.cache.task import Batch
from dampflow.pipeline.plan.duration import SEARCHES, compiling_seconds, job_seconds, run_needs
from dampflow.structures.frame import Frame
from dampflow.study.load import Study
from dampflow.terminal.output import say
from dampflow.terminal.speech import Speech
from dampflow.terminal.summary import show_warnings

WORTH_CUTTING_SECONDS = 120.0
HOURS_SECONDS = 5400.0
DAYS_SECONDS = 48 * 3600.0
MORE_CORES = 8
"""How many times as many cores the advice tries."""


def show_estimate(study: Study, jobs: Sequence[Batch], cores: int, words: Speech) -> None:
    needs = run_needs(jobs, cores)
    time = words.clock(needs.seconds)
    say(words("needs", time=time, cores=words.count(cores, "core"), gigabytes=needs.megabytes / 1024), "bold")
    if needs.seconds >= HOURS_SECONDS:
        say(words("takes_days" if needs.seconds >= DAYS_SECONDS else "takes_hours"), "bold red")
    if needs.megabytes > (installed := psutil.virtual_memory().total / 2**20):
        show_warnings([words("too_little_memory", gigabytes=installed / 1024)], words)
    if compiling := compiling_seconds(jobs):
        say(words("compiling", time=words.clock(compiling)))
    work: dict[str, float] = defaultdict(float)
    for job in jobs:
        work[STEPS[job.tasks[0].entry.step].stage] += job_seconds(job, cores=1)
    stage = max(work, key=work.__getitem__)
    say(words("largest_part", stage=words.name(stage).lower(), share=work[stage] / sum(work.values())))
    if any(STEPS[step].stage == stage for step in SEARCHES):
        say(words("open_ended"))
    if needs.seconds < WORTH_CUTTING_SECONDS:
        return
    advice = [words(cut) for cut in _cuts(study, stage)]
    if (sooner := run_needs(jobs, MORE_CORES * cores).seconds) < 0.7 * needs.seconds:
        advice.append(words("cut_cores", cores=words.count(MORE_CORES * cores, "core"), time=words.clock(sooner)))
    say("\n  - ".join([words("to_cut"), *advice]))


def _cuts(study: Study, stage: str) -> list[str]:
    """The wording of each change to this study that would shorten this stage."""
    keys = study.keys
    proposals = study.proposals.values()

    def of(*steps: str) -> bool:
        return any(STEPS[step].stage == stage for step in steps)

    nonlinear = of("size", "analyse", "stiffness_needed", "pool_response")
    linear = keys.optimize if of("linear_response", "optimise", "appraise") else None
    applies = {
        "cut_sources": of("catalogue", "select"),
        "cut_pool": of("pool_response"),
        "cut_engine": of("analyse") and keys.engine == "opensees",
        "cut_confidence": of("size") and any(each.tolerances.confidence for each in proposals),
        "cut_cheapest": of("size") and any(each.coefficient == "cheapest" for each in proposals),
        "cut_search": of("size"),
        "cut_fe": linear and "fe" in (linear.analysis, *linear.compare),
        "cut_budget": linear and linear.max_drift,
        "cut_sweeps": linear and (linear.sweep.total or linear.sweep.max_per_storey or linear.sensitivity),
        "cut_count": not of("catalogue", "pool_response"),
        "cut_fibres": nonlinear and isinstance(study.building, Frame) and study.building.plasticity == "fibre",
        "cut_step": nonlinear and keys.solver.max_step,
        "cut_schemes": (nonlinear or of("tables")) and len(proposals) > 1,
    }
    return [cut for cut, holds in applies.items() if holds]
