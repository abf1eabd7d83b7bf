# For `snakemake --sdm conda`, or `conda env create -f envs/environment.yaml`.
name: concealed-voter
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
