# Paper A: linear analysis of each record, the objective, and gradient projection.


use rule step as linear_response with:
    """Analyse the bare building, or the uniform design that a search starts from, under one record (modal or FE).

    Writes the peak drifts to cache/linear_response/, one entry a record and design.
    """
    output:
        flow.receipt("linear_response"),
    params:
        **flow.settings("building", "motion", "search"),


use rule step as objective with:
    """Average each storey's peak drift over the records, and take the worst storey.

    Writes the objective and the mean drifts to cache/objective/, one entry a design.
    """
    output:
        flow.receipt("objective"),
    localrule: True


use rule step as optimise with:
    """Lower the objective by gradient projection, from the uniform design. Every iteration is saved.

    Writes the best damping of each storey, the `iterations`, and each record's `linear_responses`.
    """
    output:
        flow.receipt("optimise"),
    params:
        **flow.settings("building", "motions", "search"),


use rule step as appraise with:
    """Set the optimum beside the usual designs, the other analyses, and records that it never saw.

    Writes each design's drifts, and the `modal_damping`.
    """
    output:
        flow.receipt("appraise"),
    params:
        **flow.settings("building", "holdout", "search"),


use rule step as sensitivity with:
    """Vary each storey's coefficient in turn.

    Writes the objective and its derivative at each value.
    """
    output:
        flow.receipt("sensitivity"),
    params:
        **flow.settings("search", "base", "span", "points"),
