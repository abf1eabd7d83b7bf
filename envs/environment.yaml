# For `snakemake --sdm conda`, or `conda env create -f envs/environment.yaml`.
name: concealed-voter
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - matplotlib>=3.11
  - networkx>=3.6
  - numba>=0.68
  - numpy>=2.4
  - openpyxl>=3.1
  - pandas>=3.1
  - platformdirs>=4
  - pyyaml>=6
  - scipy>=1.17
  - snakemake>=9.27
  - snakemake-executor-plugin-cluster-generic>=1.0.9
  - snakemake-executor-plugin-slurm>=2.8
  - tqdm>=4.66
