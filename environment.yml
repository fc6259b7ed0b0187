# The direct dependencies, for conda. A test keeps them in step with pyproject.toml.
name: maintlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - filelock>=3.12
  - ipykernel>=6.17.1
  - ipywidgets>=7.7.1
  - jupyter_client>=7.4.9
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - mpmath>=1.3
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0.2
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pillow>=9
  - python-calamine>=0.4
  - pyyaml>=6.0
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
