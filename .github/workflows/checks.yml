name: Checks

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run

  application:
    if: github.event_name != 'pull_request'
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs a C library at least as new as its builder's, so that one is old.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install -y xvfb fonts-dejavu-core
          python -c "import run; raise SystemExit(not run.provide_qt_libraries(display=True))"
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress -y
      - run: python bundle/build.py
      - if: runner.os == 'Linux'
        run: sudo "$(command -v python)" bundle/prove.py dist/*.tar.gz
      - if: runner.os == 'Windows'
        run: python bundle/prove.py build/bundle/frozen/vertex-nominator
      - if: runner.os == 'macOS'
        run: python bundle/prove.py "build/bundle/frozen/Vertex Nominator.app/Contents/MacOS"
      - uses: actions/upload-artifact@v4
        with:
          name: application-${{ runner.os }}
          path: dist
