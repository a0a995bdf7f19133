# From segments to model inputs, and a picture of them.


rule encode:
    input:
        ancient(wiring.needs("data/encoded")),
    output:
        directory("results/data/encoded/{name}"),
    log:
        "results/logs/data/encoded/{name}.log",
    priority: wiring.priority("data/encoded")
    resources:
        gpu=wiring.gpus("data/encoded"),
    shell:
        RUN


rule sheet:
    input:
        ancient(wiring.needs("data/sheets")),
    output:
        directory("results/data/sheets/{name}"),
    log:
        "results/logs/data/sheets/{name}.log",
    shell:
        RUN
