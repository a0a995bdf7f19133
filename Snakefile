from imubench.plan.wiring import Wiring
from imubench.plan.workspace import log_of

wiring = Wiring(config, exclusive=workflow.is_main_process and not workflow.output_settings.dryrun)
plan = wiring.plan
RUN = wiring.command("run") + " {output:q}"


include: "workflow/rules/download.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/encode.smk"
include: "workflow/rules/train.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        ancient([wiring.published, "results/leaderboard.csv", "results/report.html", wiring.tracked]),


# The targets of DVC's stages.
rule data:
    input:
        ancient(plan.outputs("split", "encode", "sheet")),


rule runs:
    input:
        ancient(plan.outputs("train")),


onstart:
    wiring.start()


onsuccess:
    wiring.finish()


onerror:
    shell(wiring.command("salvage"))
