name: Validate

on:
  push:
    branches: [main]
  pull_request:
  # The rules and the available wheels change while the code stands still.
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          # hassfest checks every manifest that it finds, and the demo's house has one too.
          sparse-checkout: custom_components
      - uses: home-assistant/actions/hassfest@master

  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration

  wheels:
    name: Wheels for Home Assistant OS
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: astral-sh/setup-uv@v7
        with:
          cache-dependency-glob: requirements/*.txt
      - run: scripts/check-wheels
