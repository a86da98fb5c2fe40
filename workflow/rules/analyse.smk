# Time histories at every level, the rare earthquake's among them, and the checks.


use rule step as analyse_bare with:
    """Run the building without dampers through a record. Options for `analyse` hold here too.

    Writes the peaks and histories to cache/analyse/ (or cache/opensees/), one entry a record and level.
    """
    output:
        flow.receipt("analyse_bare"),
    params:
        **flow.settings("building", "motion", "major", "max_step"),


use rule step as analyse with:
    """Run a scheme through a record of the study's own set, on the built-in engine.

    Writes the peaks and histories to cache/analyse/, one entry a record, level and bound on the dampers' properties.
    """
    output:
        flow.receipt("analyse"),
    params:
        **flow.settings("building", "factor", "motion", "major", "max_step"),


use rule step as opensees with:
    """Run a scheme through a record on OpenSeesPy. With `engine: opensees` it takes the place of `analyse`.

    Writes the peaks and histories to cache/opensees/, one entry a record, level and bound on the dampers' properties.
    """
    output:
        flow.receipt("opensees"),
    params:
        **flow.settings("building", "factor", "motion", "major", "max_step"),


use rule step as stiffness_needed with:
    """Find by analysis how stiff a scheme's supports must be to keep 95% of its damping, where it takes them as rigid.

    Writes the scheme's dampers on such supports.
    """
    output:
        flow.receipt("stiffness_needed"),
    params:
        **flow.settings("building", "rules", "max_step"),


use rule step as assess with:
    """Check one scheme, or the bare building, against the targets and the code.

    Writes its checks, its damper `schedule` and its `responses`.
    """
    output:
        flow.receipt("assess"),
    localrule: True
    params:
        **flow.settings("building", "shakings", "tolerances", "rules"),
