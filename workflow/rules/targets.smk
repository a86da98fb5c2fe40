# The stages at which a run can stop, as in `snakemake optimum`.


rule records:
    """The selected records, scaled to every level."""
    input:
        flow.target("scale"),
    localrule: True


rule optimum:
    """The best distribution of damping, and its comparisons."""
    input:
        flow.target("optimise", "appraise", "sensitivity"),
    localrule: True


rule designs:
    """Every scheme's devices."""
    input:
        flow.target("design", "size"),
    localrule: True


rule batch:
    """Every time history."""
    input:
        flow.target("analyse_bare", "analyse", "opensees"),
    localrule: True


rule checks:
    """Every scheme's checks and schedule."""
    input:
        flow.target("assess", "robustness"),
    localrule: True


rule report:
    """The published report, tables and figures."""
    input:
        flow.target("publish"),
        exhibits,
    localrule: True
