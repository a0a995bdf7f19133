# Snakemake decides what to rebuild. `persist` keeps DVC from deleting finished work first.
stages:
  data:
    cmd: snakemake data --cores all
    deps: &recipe
      - Snakefile
      - workflow
      - conf
      - src/imubench # checkout
      - constraints.txt # checkout
    params: &params
      - params.yaml:
    outs:
      - results/data: {persist: true}
  train:
    cmd: snakemake runs --cores all
    deps:
      - results/data
    params: *params
    outs:
      - results/runs: {persist: true}
  report:
    cmd: snakemake --cores all
    deps:
      - results/runs
    params: *params
    outs:
      - results/scores: {persist: true}
    metrics:
      - results/metrics.json: {persist: true, cache: false}
