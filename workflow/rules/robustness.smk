# The final design under other sets of records that the code would allow.


use rule step as pool_response with:
    """Run a scheme through the `pool`: the admissible records that `select` found, which a reviewer could choose.

    Writes what the checks read to cache/pool_response/, one entry for ten records at a level and bound.
    """
    output:
        flow.receipt("pool_response"),
    params:
        **flow.settings("building", "factor", "motions", "major", "max_step"),


use rule step as robustness with:
    """Repeat a scheme's checks under other compliant sets of those records.

    Writes robustness.parquet, and the check of the scheme's confidence.
    """
    output:
        flow.receipt("robustness"),
    params:
        **flow.settings("sets", "tolerances", "rules"),
