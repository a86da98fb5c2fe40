"""A plain run skips Snakemake's search for plugins."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import pathlib, pkgutil, sys
from dampflow.pipeline.run import launch, slurm

root = pathlib.Path(sys.argv[1])
listing = pkgutil.iter_modules
launch._command(root, launch._options(root, 1, None, slurm.Queue()), [], plugins=sys.argv[2] == "True")
assert pkgutil.iter_modules is listing

from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry
assert ExecutorPluginRegistry().is_installed("local")
"""


@pytest.mark.parametrize("plugins", [False, True])
def test_an_installed_plugin_is_imported_only_if_plugins_are_wanted(tmp_path, plugins):
    (package := tmp_path / "snakemake_executor_plugin_probe").mkdir()
    (package / "__init__.py").write_text("import os; print('imported', flush=True); os._exit(0)")
    search_path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-c", SCRIPT, tmp_path, str(plugins)]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": search_path}, text=True)
    assert ("imported" in printed) == plugins
