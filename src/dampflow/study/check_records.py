"""The faults in a study's choice of records that show without reading a record."""

from dampflow.errors import InputError
from dampflow.study.defaults import record_count
from dampflow.study.keys.hazard import BUILTIN, FilterKeys, RecordKeys
from dampflow.study.keys.study import StudyKeys
from dampflow.study.problems import Problems, suggestion


def check_records(keys: StudyKeys, pairs: bool, problems: Problems) -> None:
    """`pairs` is true of a 3D building."""
    records = keys.records
    builtin = [source for source in records.sources if source.path == BUILTIN]
    if any(source.dt or source.unit or source.columns or source.column is not None for source in builtin):
        problems.add("records.sources", "the built-in records know their dt and unit. Remove these settings")
    if any(source.factor == "listed" for source in builtin):
        problems.add("records.sources", "the built-in records have no listed factors. Give factor a number")
    if records.scaling != "none" and any(source.factor for source in records.sources):
        problems.add("records.sources", "scaling would undo a source's factor. Set scaling: none, or remove factor")
    if records.use:
        _check_named(records, pairs, problems)
    elif keys.site is None and (records.count or builtin):
        problems.add("records", "choosing records needs a target spectrum. Add a site, or name the records in use")
    elif (count := record_count(keys)) and records.artificial > count:
        problems.add("records.artificial", f"{records.artificial} is more than the set's count of {count}. Lower it")
    if records.artificial and keys.site is None:
        problems.add("records.artificial", "artificial records are made to fit a target spectrum. Add a site")
    if records.min_duration is not None and not (keys.site and keys.site.code == "gb50011"):
        problems.add("records.min_duration", "this rule belongs to a gb50011 site. Remove it")
    if records.minor_ratio is not None and not pairs:
        problems.add("records.minor_ratio", "a planar building takes one component, so there is no minor. Remove it")
    elif records.minor_ratio is not None and records.scaling == "none":
        problems.add("records.minor_ratio", "scaling: none leaves both components as recorded. Remove one of the two")
    for key, name in (("records.level", records.level), ("optimize.level", keys.optimize and keys.optimize.level)):
        if name and name not in keys.levels:
            problems.add(key, f"there is no level {name!r}. {suggestion(str(name), list(keys.levels))}")


def check_confidence(keys: StudyKeys, limited: bool) -> None:
    """A scheme's `confidence` needs other sets of records, and a limit to try them on."""
    if keys.site is None:
        raise InputError("confidence is a share of the sets of records that pass a code's rules. Add a site")
    if not keys.records.pool:
        raise InputError("confidence needs other records to try, and records.pool is 0. Remove one of the two")
    if not limited:
        raise InputError("confidence needs a target. Give a level max_drift or min_added_damping")


def _check_named(records: RecordKeys, pairs: bool, problems: Problems) -> None:
    named = records.named or ()
    if records.count not in (None, len(named) + records.artificial):
        also = f" and {records.artificial} are artificial" if records.artificial else ""
        problems.add("records.count", f"it is {records.count}, but use names {len(named)}{also}. Remove count")
    if not pairs and any(len(names) > 1 for names in named):
        problems.add("records.use", "pairs are for a 3D building, and this one is planar. Name single components")
    elif len({names[0] for names in named}) < len(named):
        problems.add("records.use", f"a record is named twice{' as a major component' * pairs}; name each once")
    if records.filters != FilterKeys():
        problems.add("records.filters", "filters narrow a selection, but use names the set. Remove one of them")
