from imubench.plan.wiring import Wiring
from imubench.plan.workspace import log_of

wiring = Wiring(workflow, config)
plan = wiring.plan
RUN = wiring.command("run") + " {output:q}"


include: "workflow/rules/download.smk"
include: "workflow/rules/prepare.smk"
include: "workflow/rules/encode.smk"
include: "workflow/rules/train.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/dvc.smk"


rule all:
    default_target: True
    input:
        ancient(
            [*plan.outputs("train", "evaluate", "leaderboard"), wiring.published, wiring.tracked]
        ),


onstart:
    wiring.start()


onsuccess:
    wiring.finish()


onerror:
    wiring.fail()
