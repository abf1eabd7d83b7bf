name: Regenerate

on:
  workflow_dispatch:
  schedule:
    - cron: "23 4 * * 1" # Mondays

permissions:
  contents: read

jobs:
  regenerate:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: envs/requirements.lock
      - run: make ARGS='all networks'
      - run: make report ARGS='all networks'
      # Before the comparison, and after a failure too: that is when they are wanted most.
      - name: Upload the figures, tables and report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: results
          if-no-files-found: error
          path: |
            results/figures
            results/tables
            results/networks/figures
            results/networks/tables
            results/networks/provenance.json
            results/networks/logs
            results/README.md
            results/claims.md
            results/provenance.json
            results/report.html
            results/logs
      - run: make verify
