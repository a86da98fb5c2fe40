# The workflow as `dampflow run` starts it: from within the results folder, so that any path may name that folder.

from dampflow.pipeline.run.flow import Flow

if "results" in config:
    raise WorkflowError("Give the results folder as `dampflow run --results DIR`, not as a key of the config.")


module dampflow:
    snakefile:
        "../Snakefile"
    config:
        config | {"results": "."}


use rule * from dampflow


onstart:
    Flow.session.catch_signals()
