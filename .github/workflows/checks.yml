name: Checks

on: [push, pull_request]

permissions:
  contents: read

concurrency:
  group: checks-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: envs/requirements.lock
      - run: make test
      - run: make site
      - run: make quick

  # A seed must give the same runs on every processor, and with every Python.
  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04-arm, python: "3.12" }
          - { runner: macos-15, python: "3.13" }
          - { runner: macos-15-intel, python: "3.11" }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: envs/requirements.lock
      - run: make .venv/ready
      - run: .venv/bin/python -m pytest tests/released -k "test_seeded.py or test_seeded_runs"
      - run: make quick
