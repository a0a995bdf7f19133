# The long jobs. They go first, so that short ones fill the end of a build.


rule pretrain:
    input:
        ancient(wiring.needs("pretrained")),
    output:
        directory("results/pretrained/{name}"),
    log:
        "results/logs/pretrained/{name}.log",
    priority: 7
    shell:
        RUN


rule tune:
    input:
        ancient(wiring.needs("tuned")),
    output:
        directory("results/tuned/{name}"),
    log:
        "results/logs/tuned/{name}.log",
    priority: 7
    shell:
        RUN


rule train:
    input:
        ancient(wiring.needs("runs")),
        ancient(wiring.shards),
    output:
        directory("results/runs/{name}"),
    log:
        "results/logs/runs/{name}.log",
    priority: 5
    shell:
        RUN


rule train_shard:
    input:
        ancient(wiring.needs("runs")),
    output:
        "results/.partial/shards/{name}/{shard,[0-9]+-of-[0-9]+}",
    log:
        "results/logs/partial/shards/{name}/{shard}.log",
    priority: 5
    shell:
        wiring.command("shard") + " {output:q}"
