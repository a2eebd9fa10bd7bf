name: bench

on: workflow_dispatch

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  measure:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15] # x86-64, arm64, Apple silicon
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    env:
      RUNNER: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - name: Measure
        run: |
          echo "host: $RUNNER" > "$RUNNER.txt"
          go run ./cmd/beetle bench --layouts 6 --count 3 -o - >> "$RUNNER.txt"
      - uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.runner }}
          path: ${{ matrix.runner }}.txt

  report:
    needs: measure
    if: ${{ !cancelled() }} # one failed runner does not lose the others
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          merge-multiple: true
          path: collected
      - name: Merge
        run: |
          go build -o beetle ./cmd/beetle
          ./beetle report --format markdown collected/*.txt >> "$GITHUB_STEP_SUMMARY"
          ./beetle report --format html collected/*.txt > collected/report.html
      - uses: actions/upload-artifact@v4
        with:
          name: report
          path: collected
