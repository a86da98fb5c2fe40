# What every step of the method inherits.


rule step:
    """Run a job's tasks, each through src/dampflow/pipeline/steps/<step>.py. This rule itself has no jobs."""
    input:
        flow.inputs,
    output:
        flow.receipt("step"),
    log:
        flow.log,
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
        cause=flow.cause,
    params:
        worker=flow.worker,
    shell:
        "{params.worker} {output:q} {threads} > {log:q} 2>&1"
