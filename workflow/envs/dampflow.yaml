# The environment to run the workflow in: `conda env create --file workflow/envs/dampflow.yaml`, in a clone.
# No rule has an environment of its own. Jobs use the Python that planned them,
# since a result's key holds the versions of its libraries.
name: dampflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint ../../requirements.lock
      - --editable ../..
