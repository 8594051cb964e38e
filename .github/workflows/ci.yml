name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test
      - run: npm run test:connectors
      - run: npm run test:browser
      - run: npm run test:package

  suites:
    name: suites on ${{ matrix.engine }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { engine: DuckDB, flags: --connector duckdb }
          - { engine: embedded ClickHouse, flags: --connector clickhouse --clickhouse embedded }
          - { engine: ClickHouse in a container, flags: --connector clickhouse --clickhouse container }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: npx sluice test testdata examples ${{ matrix.flags }} --reporter github-actions

  druid:
    name: suites on Druid
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: actions/setup-java@v4
        with: { distribution: temurin, java-version: 17 }
      - uses: actions/cache@v4
        with:
          path: ~/.cache/sluice
          key: druid-${{ hashFiles('harness/targets/servers/druid/jars.ts') }}
      - run: npm ci
      - run: npm run test:druid

  rill:
    name: suites on Rill's published release
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - name: Download Rill
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release download --repo rilldata/rill --pattern rill_linux_amd64.zip --dir "$RUNNER_TEMP"
          unzip -q "$RUNNER_TEMP/rill_linux_amd64.zip" rill -d "$RUNNER_TEMP"
      - run: npm run test:rill
        env:
          SLUICE_RILL: ${{ runner.temp }}/rill
