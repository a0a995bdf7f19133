# Scores of each run, studies of what `predict` reports, and of which sensor is needed.


rule evaluate:
    input:
        ancient(wiring.needs("scores")),
    output:
        directory("results/scores/{name}"),
    log:
        "results/logs/scores/{name}.log",
    shell:
        RUN


rule count:
    input:
        ancient(wiring.needs("studies/repetitions")),
    output:
        directory("results/studies/repetitions/{name}"),
    log:
        "results/logs/studies/repetitions/{name}.log",
    shell:
        RUN


rule durations:
    input:
        ancient(wiring.needs("studies/durations")),
    output:
        directory("results/studies/durations/{name}"),
    log:
        "results/logs/studies/durations/{name}.log",
    shell:
        RUN


rule placements:
    """Score each placement alone and all together, on a task's folds: stages.placements.study."""
    input:
        ancient(wiring.needs("studies/placements")),
    output:
        directory("results/studies/placements/{name}"),
    log:
        "results/logs/studies/placements/{name}.log",
    shell:
        RUN
