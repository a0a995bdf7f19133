# The long jobs. Tuning and training keep their finished folds if they are stopped.


rule pretrain:
    input:
        ancient(wiring.needs("pretrained")),
    output:
        directory("results/pretrained/{name}"),
    log:
        "results/logs/pretrained/{name}.log",
    priority: wiring.priority("pretrained")
    resources:
        gpu=wiring.gpus("pretrained"),
    shell:
        RUN


rule tune:
    input:
        ancient(wiring.needs("tuned")),
    output:
        directory("results/tuned/{name}"),
    log:
        "results/logs/tuned/{name}.log",
    priority: wiring.priority("tuned")
    resources:
        gpu=wiring.gpus("tuned"),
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
    priority: wiring.priority("runs")
    resources:
        gpu=wiring.gpus("runs") if plan.shards == 1 else 0,
    shell:
        RUN


rule train_shard:
    input:
        ancient(wiring.needs("runs")),
    output:
        "results/.partial/shards/{name}/{shard,[0-9]+-of-[0-9]+}",
    log:
        "results/logs/partial/shards/{name}/{shard}.log",
    priority: wiring.priority("runs")
    resources:
        gpu=wiring.gpus("runs"),
    shell:
        wiring.command("shard") + " {output:q}"
