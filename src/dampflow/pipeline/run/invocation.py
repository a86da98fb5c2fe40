"""How Snakemake was started. Its documented interface tells a Snakefile nothing of that, so this asks its `workflow`.

It only reads. No other module touches that object, and tests/workflow/test_invocation.py checks each answer.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dampflow.pipeline.bundle import COMMAND_SNAKEFILE, SNAKEFILE


@dataclass(frozen=True)
class Invocation:
    workflow: Any

    @property
    def on_node(self) -> bool:
        """Whether this process only wraps one job on a cluster's node, and so needs no plan."""
        return not self.workflow.is_main_process

    @property
    def imported(self) -> bool:
        """Whether another workflow has ours as a module or includes it."""
        return Path(self.workflow.main_snakefile).resolve() not in (SNAKEFILE.resolve(), COMMAND_SNAKEFILE.resolve())

    @property
    def configfiles(self) -> list[Path]:
        return [Path(file) for file in self.workflow.config_settings.configfiles]

    # These are known only once the graph is being built.

    @property
    def dry_run(self) -> bool:
        return bool(self.workflow.dryrun)

    @property
    def runs_jobs(self) -> bool:
        """It does not for a dry run, a graph or a summary."""
        return self.workflow.executor_plugin is not None and not self.dry_run

    @property
    def on_cluster(self) -> bool:
        return self.runs_jobs and bool(self.workflow.non_local_exec)

    @property
    def touches(self) -> bool:
        return bool(self.workflow.touch)

    @property
    def stops_early(self) -> bool:
        """Under `--until`, which drops the targets, and with them the jobs that a checkpoint would bring in."""
        return bool(self.workflow.dag_settings.until)
