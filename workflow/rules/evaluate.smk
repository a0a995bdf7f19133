# Scores of each run, and studies of what `predict` reports.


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
