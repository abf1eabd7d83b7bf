# For `snakemake --sdm conda`, or `conda env create -f envs/environment.yaml`.
name: concealed-voter
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - matplotlib-base>=3.10.7 # `matplotlib` would bring Qt
  - networkx>=3.4
  - numba>=0.61
  - numpy>=1.26
  - openpyxl>=3.1
  - pandas>=2.1
  - platformdirs>=4
  - pygments # for Snakemake's report
  - pyyaml>=6
  - scipy>=1.15
  - snakemake-executor-plugin-cluster-generic>=1.0.9,<2
  - snakemake-executor-plugin-slurm>=2.8,<3
  - snakemake-minimal>=9.27,<10 # bioconda's `snakemake` holds pandas back
  - tqdm>=4.66
