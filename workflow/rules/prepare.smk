# From recordings to segments and folds.


rule filter:
    input:
        ancient(wiring.needs("data/filtered")),
    output:
        directory("results/data/filtered/{name}"),
    log:
        "results/logs/data/filtered/{name}.log",
    priority: wiring.priority("data/filtered")
    shell:
        RUN


rule segment:
    input:
        ancient(wiring.needs("data/segments")),
    output:
        directory("results/data/segments/{name}"),
    log:
        "results/logs/data/segments/{name}.log",
    priority: wiring.priority("data/segments")
    shell:
        RUN


rule split:
    input:
        ancient(wiring.needs("data/folds")),
    output:
        directory("results/data/folds/{name}"),
    log:
        "results/logs/data/folds/{name}.log",
    priority: wiring.priority("data/folds")
    shell:
        RUN
