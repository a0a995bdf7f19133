"""What a change reruns: the jobs whose paths the plan did not have before."""

import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from imubench.plan import fingerprints
from imubench.plan.plan import Plan
from imubench.plan.sources import outline
from imubench.plan.workspace import PACKAGE, template, title_of

COSTLY = ("results/runs", "results/pretrained", "results/tuned", "results/data/encoded")


def redone(before, after):
    return {title_of(output) for output in set(after) - set(before) if output.startswith(COSTLY)}


def runs(*models):
    return {f"runs/hapt/subjects/{model}" for model in models}


@pytest.mark.parametrize(
    ("change", "models"),
    [
        ("{model: {forest: {estimator: {trees: 5}}}}", ["forest"]),
        ("{model: {sensornet: {estimator: {recipe: {epochs: 1}}}}}", ["sensornet"]),
        # gadf-cnn1d extends it through Hydra's defaults.
        ("{model: {gaf-cnn1d: {estimator: {recipe: {epochs: 1}}}}}", ["gaf-cnn1d"]),
        ("{model: {minirocket: {estimator: {features: 84}}}}", ["minirocket", "minirocket-hmm"]),
        ("{model: {forest: {description: Trees.}}, shards: 3}", []),
    ],
)
def test_a_parameter_retrains_its_model_alone(folder, change, models):
    chosen = ["tasks=hapt", "models=forest,sensornet,gaf-cnn1d,gadf-cnn1d,minirocket-hmm"]
    before = Plan.make(chosen).jobs
    (folder / "params.yaml").write_text(change)
    assert redone(before, Plan.make(chosen).jobs) == runs(*models)


def test_a_filter_reruns_its_task_alone():
    before, after = Plan.make().jobs, Plan.make(["task.shoulder.filter.cutoff_hz=9"]).jobs
    assert all("/shoulder/" in title for title in redone(before, after))
    assert not [run for run in set(before) & set(after) if run.startswith("results/runs/shoulder/")]


def test_narrowing_the_suite_reuses_its_runs():
    assert not redone(Plan.make().jobs, Plan.make(["tasks=hapt", "models=forest"]).jobs)


def test_a_budget_retrains_only_the_models_that_it_changes(folder):
    (folder / "conf/budget").mkdir(parents=True)
    (folder / "conf/budget/roomy.yaml").write_text(
        "{defaults: [cpu, _self_], backbone_px: 99, model: {forest: {estimator: {trees: 999}}}}"
    )
    chosen = ["tasks=hapt", "models=forest,sensornet,gaf-effnet"]
    changed = redone(Plan.make(chosen).jobs, Plan.make([*chosen, "budget=roomy"]).jobs)
    assert changed == runs("forest", "gaf-effnet") | {"data/encoded/hapt/gasf-effnet"}


def test_a_library_retrains_the_models_that_use_it(monkeypatch):
    chosen = ["tasks=hapt", "models=forest,sensornet"]
    before, installed = Plan.make(chosen).jobs, fingerprints.version
    monkeypatch.setattr(
        fingerprints, "version", lambda name: "99" if name == "torch" else installed(name)
    )
    assert redone(before, Plan.make(chosen).jobs) == runs("sensornet")


@pytest.mark.parametrize("file", ["mine/model.py", "mine/__init__.py", "helpers/maths.py"])
def test_a_plug_in_is_followed_through_its_imports(folder, replan, file):
    texts = {
        "mine/model.py": "from helpers.maths import X\nclass Mine: ...\n",
        "mine/__init__.py": "",
        "helpers/maths.py": "X = 1\n",
    }
    for name, text in texts.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    chosen = ["tasks=hapt", "model.forest.estimator._target_=mine.model.Mine"]
    before = replan(*chosen).jobs
    (folder / file).write_text(texts[file] + "Y = 2\n")
    assert redone(before, replan(*chosen).jobs) == runs("forest")


def test_recordings_count_by_content_even_in_the_workspace_itself(folder):
    chosen = ["tasks=hapt", "models=forest", "dataset.hapt.watch=[.]"]
    (folder / "walk.csv").write_text("1")
    before = Plan.make(chosen).jobs
    (folder / "results").mkdir()
    for name in ("walk.csv", "mlflow.db", "results/leaderboard.csv"):
        (folder / name).write_text("1")
    assert not redone(before, Plan.make(chosen).jobs)
    (folder / "run.csv").write_text("2")
    assert runs("forest") < redone(before, Plan.make(chosen).jobs)


def test_an_installed_copy_has_the_same_fingerprints_until_its_code_changes(folder):
    package = folder / "site packages/imubench"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("conf", "results/reference/records"):
        shutil.copytree(template() / name, package / "template" / name)

    def after_adding(additions):
        for file, text in additions.items():
            with (package / file).open("a") as source:
                source.write(text)
        code = "import json, imubench.plan.plan as p; print(json.dumps([*p.Plan.make().jobs]))"
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        return json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment))

    before = list(Plan.make().jobs)
    assert after_adding({"training/fitting.py": "# A remark.\n"}) == before

    reports = {Path("report", file.name): "X = 1\n" for file in package.glob("report/*.py")}
    after = after_adding(reports | {"models/sensornet.py": "X = 1\n"})
    assert redone(before, after) == runs("sensornet") | {"runs/shoulder/subjects/sensornet"}


def test_a_build_of_a_library_has_its_release_s_version(monkeypatch):
    monkeypatch.setattr(fingerprints.metadata, "version", lambda _: "2.13.0+cpu")
    assert fingerprints.version.__wrapped__("torch") == "2.13.0"


def test_code_has_one_digest_under_every_python():
    """Python 3.11, 3.12 and 3.13 each gave this value."""
    source = """
class A(B):
    def f(self, x=0, *, y=None):
        return f"{x['a']!r:>{y}} é" f'{y:{x}.2f}' "\\n", u"", b"", ..., 1e3, x[::2]
"""
    assert fingerprints.digest(outline(ast.parse(source)))[:16] == "e0aca2986a00061e"


def test_code_that_differs_has_another_digest():
    sources = ["0", "0.0", "False", "None", "'0'", "b'0'", "f'{a}'", "f'{a!r}'", "f'a{a}'", "a"]
    sources += ["{**a}", "{None: a}", "a[b:]", "a[:b]", "[]", "()"]
    assert len({fingerprints.digest(outline(ast.parse(text))) for text in sources}) == len(sources)
