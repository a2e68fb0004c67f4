# The stages are in .ci/run, which installs the Debian packages that they need.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      # Tests of killed jobs need a process 1 that reaps orphans, and MPI needs more than Docker's 64 MB of /dev/shm.
      options: --init --shm-size 1g
    timeout-minutes: 120
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run
