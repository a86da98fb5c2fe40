# Time histories at every level, the rare earthquake's among them, and the checks.


rule analyse_bare:
    """Run the building without dampers through a record. Options for `analyse` hold here too.

    `records` gives the record's scale factor, and `samples` its accelerations, which `select` has stored.
    Writes the peaks and histories to cache/analyse/ (or cache/opensees/), one entry a record and level.
    """
    input:
        records=flow.made_by("scale"),
        samples=flow.made_by("select"),
        settings=flow.settings,
    output:
        histories=flow.batch("analyse_bare"),
    log:
        flow.log,
    conda:
        "../envs/dampflow.yaml"
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
    shell:
        flow.run("{output.histories}")


rule analyse:
    """Run a scheme through a record on the built-in engine.

    It runs the scheme's own set only. `records` and `samples` are as in `analyse_bare`.
    Writes the peaks and histories to cache/analyse/, one entry a record, level and bound on the dampers' properties.
    """
    input:
        dampers=flow.made_by("design", "size"),
        records=flow.made_by("scale"),
        samples=flow.made_by("select"),
        settings=flow.settings,
    output:
        histories=flow.batch("analyse"),
    log:
        flow.log,
    conda:
        "../envs/dampflow.yaml"
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
    shell:
        flow.run("{output.histories}")


rule opensees:
    """Run a scheme through a record on OpenSeesPy. With `engine: opensees` it takes the place of `analyse`.

    It reads what `analyse` reads. Writes the peaks and histories to cache/opensees/, one entry a record, level and
    bound on the dampers' properties.
    """
    input:
        dampers=flow.made_by("design", "size"),
        records=flow.made_by("scale"),
        samples=flow.made_by("select"),
        settings=flow.settings,
    output:
        histories=flow.batch("opensees"),
    log:
        flow.log,
    conda:
        "../envs/dampflow.yaml"
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
    shell:
        flow.run("{output.histories}")


rule stiffness_needed:
    """Find by analysis how stiff a scheme's supports must be to keep 95% of its damping, where it takes them as rigid.

    Writes the scheme's dampers on such supports.
    """
    input:
        dampers=flow.made_by("design", "size"),
        histories=flow.made_by("analyse"),
        records=flow.made_by("scale"),
        settings=flow.settings,
    output:
        dampers=flow.table("stiffness_needed"),
    log:
        flow.log,
    conda:
        "../envs/dampflow.yaml"
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
    shell:
        flow.run("{output.dampers}")


rule assess:
    """Check one scheme, or the bare building, against the targets and the code.

    Writes its checks, its damper `schedule` and its `responses`.
    """
    input:
        dampers=flow.made_by("design", "size"),
        histories=flow.made_by("analyse", "opensees"),
        bare_histories=flow.made_by("analyse_bare"),
        supports=flow.made_by("stiffness_needed"),
        pool=flow.made_by("robustness"),
        strongest=flow.made_by("select"),
        records=flow.made_by("scale"),
        settings=flow.settings,
    output:
        checks=flow.table("assess"),
    log:
        flow.log,
    localrule: True
    conda:
        "../envs/dampflow.yaml"
    threads: flow.threads
    resources:
        mem_mb=flow.memory,
        runtime=flow.runtime,
    shell:
        flow.run("{output.checks}")
