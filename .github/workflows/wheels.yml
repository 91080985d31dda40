name: Wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      # The kept files are compared byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: auto
      - name: Install the wheel and use it
        run: |
          python -m venv "$RUNNER_TEMP/env"
          source "$RUNNER_TEMP"/env/*/activate
          python -m pip install dist/*.whl
          python -I .ci/installed.py
      - name: Run the tests on that wheel
        env:
          PYTHONUTF8: "1"
          # On Linux the wheel is built in a container, whose files this user cannot replace.
          CARGO_TARGET_DIR: ${{ runner.temp }}/target
        run: |
          source "$RUNNER_TEMP"/env/*/activate
          python -m pip install -r requirements/dev.txt
          cargo test --locked --workspace --exclude timegrain-bindings
          python -m pytest -q -n auto
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make oldest lint

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v7
        with:
          name: sdist
          path: dist
