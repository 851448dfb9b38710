# One long check, split over a matrix of runners and merged. To use it in another repository, change `env` and the
# step that installs syncrete.
name: shards

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

env:
  SPEC: languages/machine.sos
  CASES: 10000000
  # New for each run, and the same for all its shards.
  SEED: ${{ github.run_id }}

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo install --locked --path . --root "$RUNNER_TEMP"
      - uses: actions/upload-artifact@v4
        with:
          name: syncrete
          path: ${{ runner.temp }}/bin/syncrete

  shard:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      # The first finding may be in any shard.
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      NUMBER: ${{ matrix.shard }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: syncrete
      # Status 1 is a finding, which the merge reports.
      - run: |
          chmod +x syncrete
          ./syncrete check "$SPEC" --cases "$CASES" --seed "$SEED" --shard "$NUMBER/$SHARDS" --format json \
            >"shard-$NUMBER.json" || [ $? = 1 ]
        env:
          SHARDS: ${{ strategy.job-total }}
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: |
            shard-*.json
            corpus/

  merge:
    needs: [build, shard]
    # Also after a shard has broken down, so that the merge names it.
    if: ${{ !cancelled() && needs.build.result == 'success' }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: syncrete
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      - run: chmod +x syncrete && ./syncrete merge --fail-partial shard-*.json
