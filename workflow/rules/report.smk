# The fixed paths in results/ and the MLflow store follow the plan through stamps.


rule leaderboard:
    input:
        ancient(wiring.needs("reports")),
    output:
        directory("results/reports/{name}"),
    log:
        "results/logs/reports/{name}.log",
    shell:
        RUN


rule publish:
    input:
        ancient(plan.report),
    output:
        wiring.published,
    log:
        log_of(wiring.published),
    localrule: True
    shell:
        wiring.command("publish") + " {output:q}"


rule mlflow:
    input:
        ancient(plan.outputs("train", "evaluate")),
    output:
        wiring.tracked,
    log:
        log_of(wiring.tracked),
    localrule: True
    shell:
        wiring.command("track") + " {output:q}"
