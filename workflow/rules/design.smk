# Paper B: toggle geometry, and devices for each scheme.


use rule step as toggle_geometry with:
    """Find the links that amplify most without locking at the drifts that the bare building leads one to expect.

    Writes each toggle's links, angle and share of the storey drift.
    """
    output:
        flow.receipt("toggle_geometry"),
    localrule: True
    params:
        **flow.settings("building", "scheme"),


use rule step as design with:
    """Turn given coefficients, or a linear design, into devices.

    Writes the scheme's dampers.
    """
    output:
        flow.receipt("design"),
    localrule: True
    params:
        **flow.settings("building", "scheme", "coefficient"),


use rule step as size with:
    """Find the lightest or cheapest devices that meet every target, and their supports. Every round is saved.

    For a scheme whose coefficients `design` has set, it chooses only the supports. It also reads the admissible records
    beyond the study's set: no toggle may lock under them, and `confidence` is measured with them.
    Writes the scheme's dampers, the `sizing_rounds`, the `binding` checks and the `savings` over uniform damping.
    """
    output:
        flow.receipt("size"),
    params:
        **flow.settings("building", "schemes", "shakings", "tolerances", "rules", "prices", "max_rounds"),
