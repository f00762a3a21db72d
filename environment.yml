name: maple-explore
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - defusedxml>=0.7
  - ipython>=8.12
  - ipywidgets>=8.1
  - jupyter_client>=8.0
  - jupyterlab>=4.2
  - matplotlib>=3.8
  - nbclient>=0.10
  - nbformat>=5.9
  - networkx>=3.2
  - numba>=0.61
  - numpy>=1.26
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=10
  - plotly>=6.0
  - pooch>=1.8
  - psutil>=5.9
  - scipy>=1.12
  - tqdm>=4.66
  - traitlets>=5.9
  - typer>=0.15
  - pip
  - pip:
      - --editable .
