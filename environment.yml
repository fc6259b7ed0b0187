# The direct dependencies, for conda. A test keeps them in step with pyproject.toml.
name: maintlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - filelock>=3.12
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - mpmath>=1.3
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.1
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pyyaml>=6.0
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
