# From a source to recordings.


rule download:
    input:
        ancient(wiring.needs("data/sources")),
    output:
        directory("results/data/sources/{name}"),
    log:
        "results/logs/data/sources/{name}.log",
    priority: wiring.priority("data/sources")
    shell:
        RUN


rule load:
    input:
        ancient(wiring.needs("data/recordings")),
    output:
        directory("results/data/recordings/{name}"),
    log:
        "results/logs/data/recordings/{name}.log",
    priority: wiring.priority("data/recordings")
    shell:
        RUN
