import re

import pytest

from imubench.core.errors import ImubenchError
from imubench.plan import scheduling
from imubench.plan.compose import load_config
from imubench.plan.jobs import STAGES
from imubench.plan.plan import Plan
from imubench.plan.signatures import check_targets, targets
from imubench.plan.wiring import overrides_of
from imubench.plan.workspace import STATE, template, title_of

SENSORNET = "model.sensornet.estimator"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("suit=starter", "Did you mean 'suite'?"),
        ("suit=starter", "Valid: budget, dataset, encoding,"),
        ("suite=startr", "Did you mean 'starter'?"),
        ("tasks=hpt", "Did you mean 'hapt'?"),
        ("model.forrest.estimator.trees=1", "Did you mean 'forest'?"),
        ("model.forest.estimater.trees=1", "Did you mean 'estimator'?"),
        ("model.forest.estimator.trees=many", "trees must be int, not 'many'"),
        ("model.forest.estimator._target_=imubench.models.forest.Forrest", "mean 'Forest'?"),
        ("model.forest.estimator._target_=imubench.models.forrest.Forest", "models.forest'?"),
        ("model.forest.decoder.target=x", "model.forest.decoder needs the key '_target_'"),
        (f"{SENSORNET}.scaling=l3", "'l2'"),
        (f"{SENSORNET}.recipe.optimiser=adan", "'adam'"),
        ("model.gait-transfer.pretrain.estimator.recipe.epoch=1", "Did you mean 'epochs'?"),
        ("encoding.gasf.sise=1", "encoding.gasf: 'sise'. Did you mean 'size'?"),
        ("dataset.hapt.source.urls=x", "Did you mean 'url'?"),
        ("budget.image_px=32", "'budget' takes one name"),
        ("shards=0", "shards must be a whole number from 1"),
        ("seeds=0", "seeds must be a whole number from 1"),
        ("task.hapt.placements=[thigh]", "Unknown placement in task.hapt: 'thigh'"),
        ("task.hapt.spans.rise.from=sitting", "task.hapt.spans.rise needs the key 'to'"),
        ("task.hapt.events.fall=laying", "task.hapt.events.fall must be a list of classes"),
        ("forest", "Write KEY=VALUE"),
    ],
)
def test_a_mistake_is_told_before_any_job(override, message):
    with pytest.raises(ImubenchError, match=re.escape(message)):
        Plan.make([override])


def test_every_object_in_conf_refuses_an_unknown_key():
    nodes = {node["_target_"] for _, node in targets(load_config(cache=STATE))}
    assert len(nodes) > 30
    for target in nodes:
        with pytest.raises(ImubenchError, match="no_such_key"):
            check_targets({"_target_": target, "no_such_key": 1}, "here")


@pytest.mark.parametrize(
    ("name", "text"),
    [("params.yaml", "suite: [a"), ("params.yaml", "- a"), ("conf/dataset/mine.yaml", "a: [b")],
)
def test_an_unreadable_file_is_named(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    with pytest.raises(ImubenchError, match=name):
        Plan.make()


def test_every_suite_can_be_planned_under_every_budget():
    config = load_config(cache=STATE)
    for suite in set(config["suite"]) - {"own"}:
        for budget in config["budgets"]:
            assert Plan.make([f"suite={suite}", f"budget={budget}"]).entries


def test_overrides_win_over_params(folder):
    (folder / "params.yaml").write_text("{seed: 1, model: {forest: {estimator: {trees: 7}}}}")
    typed = overrides_of({"models": ["forest"], "set": "model.forest.estimator.trees=9 seed=2"})
    config = load_config(typed, cache=STATE)
    assert config["model"]["forest"]["estimator"]["trees"] == 9
    assert (config["select"]["models"], config["select"]["seed"]) == (["forest"], 2)


def test_seeds_overrides_every_task():
    def seeds(*overrides):
        return {task["seeds"] for task in load_config(overrides, cache=STATE)["task"].values()}

    assert (seeds(), seeds("seeds=2")) == ({1, 3}, {2})


@pytest.mark.parametrize(
    ("choice", "channels"),
    [
        ("{}", ["hip.acc_x", "hip.gyro_x", "arm.acc_x"]),
        ("{placements: [arm, hip]}", ["arm.acc_x", "hip.acc_x", "hip.gyro_x"]),
        ("{channels: [acc_x]}", ["hip.acc_x", "arm.acc_x"]),
        ("{placements: [hip], channels: [acc_x]}", ["hip.acc_x"]),
        ("{channels: [hip.gyro_x]}", ["hip.gyro_x"]),
    ],
)
def test_a_task_picks_its_placements(choice, channels):
    worn = "dataset.ulift.channels=[hip.acc_x,hip.gyro_x,arm.acc_x]"
    task = load_config([worn, f"task.ulift={choice}"], cache=STATE)["task"]["ulift"]
    assert task["channels"] == channels
    assert task["placements"] == list(dict.fromkeys(name[:3] for name in channels))


def test_dvc_and_the_slurm_profile_cover_every_stage():
    pipeline = (template() / "dvc.yaml").read_text()
    profile = (template() / "workflow/profiles/slurm/config.yaml").read_text()
    for stage, (folder, _, _) in STAGES.items():
        assert f"results/{re.sub('studies/.*', 'studies', folder)}: " in pipeline
        assert f"  {stage}: {{mem_mb" in profile


def test_each_rule_names_its_function_and_exactly_the_rules_that_feed_it():
    text = "".join(file.read_text() for file in (template() / "workflow/rules").iterdir())
    rules = dict(re.findall(r"^rule (\w+):\n((?: .*\n)+)", text, re.MULTILINE))
    tuning = "model.gait-frozen.tune={trials: 1, space: {frozen: [true]}}"
    plan = Plan.make(["suite=published", tuning])
    for name, stage in STAGES.items():
        assert f'{stage.function.removeprefix("imubench.")}."""' in rules[name]
        needs = {need for output in plan.outputs(name) for need in plan.jobs[output]["needs"]}
        named = re.findall(r'"(\w+)"', "".join(re.findall(r"output_of(.*)", rules[name])))
        assert set(named) == {plan.jobs[need]["stage"] for need in needs}, name


def test_the_architecture_page_draws_the_plan_s_graph():
    page = (template() / "docs/architecture.md").read_text()
    lines = re.findall(r"^    (\w+) --> (.*)", page, re.MULTILINE)
    drawn = {(source, rule) for source, rules in lines for rule in rules.split(" & ")}
    jobs = Plan.make(["suite=published"]).jobs
    edges = {(jobs[need]["stage"], job["stage"]) for job in jobs.values() for need in job["needs"]}
    edges.remove(("train", "train"))
    reach = set(edges)
    for _ in STAGES:
        longer = {(a, d) for a, b in reach for c, d in edges if b == c}
        reach |= longer
    assert drawn - {("evaluate", "mlflow"), ("leaderboard", "publish")} == edges - longer


def test_networks_start_first_unless_a_leaderboard_timed_another_as_longer(folder):
    plan = Plan.make(["tasks=hapt", "models=forest,sensornet"])

    def priority():
        return {title_of(output): value for output, value in scheduling.priorities(plan).items()}

    forest, network = (f"runs/hapt/subjects/{model}" for model in ("forest", "sensornet"))
    assert priority()["data/segments/hapt"] > priority()[network] > priority()[forest]
    (folder / "results").mkdir()
    (folder / "results/leaderboard.csv").write_text(
        "task,protocol,model,train_s\nhapt,subjects,forest,99999\n"
    )
    assert priority()[forest] > priority()[network]
