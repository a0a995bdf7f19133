# The targets of the stages in dvc.yaml.


rule plan:
    output:
        directory("results/plan"),
    log:
        "results/logs/plan.log",
    localrule: True
    shell:
        wiring.command("list") + " {output:q}"


rule data:
    input:
        ancient(plan.part("data")),


rule runs:
    input:
        ancient(plan.part("runs")),
