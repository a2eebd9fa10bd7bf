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
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version: 1.26.x
          check-latest: true
      - name: Measure
        timeout-minutes: 80 # before the job's own limit, so that the samples so far are uploaded
        run: |
          echo "host: $RUNNER" > "$RUNNER.txt"
          go run ./cmd/beetle bench --layouts 6 --count 3 -o - >> "$RUNNER.txt"
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: results-${{ matrix.runner }}
          path: ${{ matrix.runner }}.txt

  report:
    needs: measure
    if: ${{ !cancelled() }} # one failed runner does not lose the others
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with:
          go-version: 1.26.x
          check-latest: true
      - uses: actions/download-artifact@v7
        with:
          pattern: results-*
          merge-multiple: true
          path: collected
      - name: Merge
        run: |
          go build -o beetle ./cmd/beetle
          usable=()
          for file in collected/*.txt; do
            if ./beetle report "$file" > /dev/null; then
              usable+=("$file")
            else
              printf 'Left out, having no usable results: %s\n\n' "$file" >> "$GITHUB_STEP_SUMMARY"
            fi
          done
          [ "${#usable[@]}" -gt 0 ]
          ./beetle report --format markdown "${usable[@]}" >> "$GITHUB_STEP_SUMMARY"
          ./beetle report --format html "${usable[@]}" > collected/report.html
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: report
          path: collected
