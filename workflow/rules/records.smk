# Record selection and scaling.


checkpoint study:
    """In a workflow that imports this one, wait for any rule that writes the study's file or its other `inputs`."""
    input:
        flow.study_files,
    output:
        touch(flow.receipt("study")),
    localrule: True


use rule step as catalogue with:
    """Read the record files, or the built-in records.

    Writes each record's size, origin and spectrum, and stores its samples in cache/motion/.
    """
    output:
        flow.receipt("catalogue"),
    params:
        **flow.settings("builtin", "files"),


use rule step as modes with:
    """Find the building's modes.

    Writes their periods and masses, and `mode_shapes`.
    """
    output:
        flow.receipt("modes"),
    localrule: True
    params:
        **flow.settings("building"),


checkpoint select:
    """Choose the records whose mean fits the site's spectrum and which pass the code's rules.

    Writes the chosen set and each level's pool, which is the admissible records that a reviewer could choose from.
    Any artificial records join the samples in cache/motion/, and `record_sources` says what became of every file.
    It is a checkpoint, as it decides which analyses there are. A checkpoint cannot inherit from `step`.
    """
    input:
        flow.inputs,
    output:
        flow.receipt("select"),
    log:
        flow.log,
    localrule: True
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
        cause=flow.cause,
    params:
        **flow.settings("request"),
        worker=flow.worker,
    shell:
        "{params.worker} {output:q} {threads} > {log:q} 2>&1"


use rule step as scale with:
    """Scale the set to one earthquake level.

    Writes each record's factor, the scaled `spectra`, and the set's `compliance` with the code.
    """
    output:
        flow.receipt("scale"),
    localrule: True
    params:
        **flow.settings("shaking", "governs"),
