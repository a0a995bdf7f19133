# Snakemake decides what to rebuild. `persist` keeps DVC from deleting finished work first.
stages:
  plan:
    desc: List the fingerprinted artifacts that each later stage must hold.
    cmd: snakemake plan --force --cores 1
    # Fingerprints also cover what cannot be named here: your recordings, plug-ins and libraries.
    always_changed: true
    deps:
      - Snakefile
      - workflow
      - conf
      - src/imubench # checkout
    params:
      - params.yaml:
    outs:
      - results/plan

  data:
    desc: Download, load, filter, segment and split.
    cmd: snakemake data --cores all
    deps:
      - results/plan/data.txt
    outs:
      - results/data/sources: &keep {persist: true}
      - results/data/recordings: *keep
      - results/data/filtered: *keep
      - results/data/segments: *keep
      - results/data/folds: *keep

  train:
    desc: Encode, train and evaluate. All that one model can fail in is here, so the others finish.
    cmd: snakemake runs --cores all
    deps:
      - results/plan/runs.txt
      - results/data/filtered
      - results/data/segments
      - results/data/folds
    outs:
      - results/data/encoded: *keep
      - results/data/sheets: *keep
      - results/pretrained: *keep
      - results/tuned: *keep
      - results/runs: *keep
      - results/scores: *keep
      - results/studies: *keep

  report:
    desc: The leaderboards, the page and the MLflow view.
    cmd: snakemake --cores all
    deps:
      - results/plan/report.txt
      - results/data/sheets
      - results/runs
      - results/scores
      - results/studies
    outs:
      - results/reports: *keep
      - results/report.html: *keep
      - results/leaderboard.csv: *keep
      - results/standings.csv: *keep
      - results/papers.csv: *keep
      - results/left_out.csv: *keep
      - results/summary.txt: *keep
      - results/tables: *keep
      - results/figures: *keep
    metrics:
      - results/metrics.json: *keep
    plots:
      - results/plots/scores.csv:
          {persist: true, template: bar_horizontal, x: macro_f1, y: run, title: Macro-F1}
      - results/plots/confusion.csv:
          {persist: true, template: confusion_normalized, x: predicted, y: truth, title: Confusions}
      - results/plots/roc.csv:
          {persist: true, template: simple, x: false_positive_rate, y: true_positive_rate, title: ROC}
      - results/plots/learning.csv:
          {persist: true, x: epoch, y: train_loss, title: Learning curve}
