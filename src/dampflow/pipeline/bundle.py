"""Where the Snakefile, the profiles and the example studies are: in the checkout, or else in the wheel."""

from dampflow.fingerprint import PACKAGE

_CHECKOUT = PACKAGE.parents[1]
BUNDLE = _CHECKOUT if PACKAGE.parent.name == "src" and (_CHECKOUT / "Snakefile").is_file() else PACKAGE / "bundle"
SNAKEFILE = BUNDLE / "Snakefile"
COMMAND_SNAKEFILE = BUNDLE / "workflow" / "command.smk"
PROFILES = BUNDLE / "workflow" / "profiles"
DEFAULT_STUDY = BUNDLE / "config" / "config.yaml"
STUDIES = BUNDLE / "config" / "studies"
PUBLISHED = BUNDLE / "config" / "published.yaml"
