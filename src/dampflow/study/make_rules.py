"""From the site's code and the `rules` section to the rules that dampers are held to."""

from dataclasses import replace

from dampflow.design.targets import Rules
from dampflow.study.defaults import code_of
from dampflow.study.keys.study import StudyKeys


def make_rules(study: StudyKeys) -> Rules:
    return replace(code_of(study).rules, **study.rules.model_dump(exclude_none=True, exclude={"rated_for"}))
