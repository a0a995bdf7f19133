"""Whole runs, from the plan to predictions, with the test people's signals and labels changed."""

from pathlib import Path

import pandas as pd
import pytest

from imubench.core.files import read_json
from imubench.plan.plan import Plan
from imubench.stages import runner

CHANNELS = "[acc_x, acc_y, acc_z, gyro_x, gyro_y, gyro_z]"
WINDOWS = "{_target_: imubench.signals.windows.Windows, length: 64, step: 32}"
DATASET = f"{{channels: {CHANNELS}, loader: {{_target_: made_up_people.load, people: 6}}}}"
FILES = {
    "conf/dataset/ours.yaml": DATASET,
    "conf/dataset/theirs.yaml": DATASET,
    "conf/task/ours-id.yaml": f"{{dataset: ours, segmentation: {WINDOWS}, target: person}}",
    "conf/task/theirs-id.yaml": f"{{dataset: theirs, segmentation: {WINDOWS}, target: person}}",
    "conf/task/ours.yaml": f"""
        dataset: ours
        segmentation: {WINDOWS}
        pretrain_on: [ours-id, theirs-id]
        transitions: {{fast: {{from: [slow], to: [still]}}}}""",
    "params.yaml": """
        tasks: [ours]
        protocol: {subjects: {splitter: {folds: 3}}}
        model:
          gait-transfer:
            estimator: {recipe: {max_steps: 6}}
            pretrain: {estimator: {recipe: {max_steps: 6}}}
          getup: {estimator: {recipe: {max_steps: 20}}}
          momentnet: {estimator: {recipe: {max_steps: 6}}}
          forest: {estimator: {trees: 3}, tune: {trials: 4, space: {trees: [1, 2, 3]}}}
          minirocket: {estimator: {features: 84}}""",
}
# Of six people in three folds, the first fold tests 1 and 4.
TAMPERED = ["dataset.ours.loader.other_signal=[4]", "dataset.ours.loader.other_labels=[1,4]"]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leaks")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        yield


def build(plan, output):
    if not Path(output).exists():
        for need in plan.jobs[output]["needs"]:
            build(plan, need)
        runner.run(plan, Path(output))


def first_fold(model, *changes):
    """What a run says about the first fold's test people, and the scores of its search there."""
    plan = Plan.make([f"models={model}", *changes])
    (entry,) = plan.entries
    build(plan, entry["run"])
    table = pd.read_parquet(Path(entry["run"], "predictions.parquet")).query("fold == 0")
    trials = read_json(Path(entry["run"], "run.json"))["trials"]
    said = {person: rows.drop(columns="truth") for person, rows in table.groupby("subject")}
    return said, [trial["score"] for trial in trials if trial["fold"] == 0]


@pytest.mark.parametrize(
    "model",
    [
        pytest.param("gait-transfer", id="pretraining"),
        pytest.param("forest", id="tuning"),
        pytest.param("getup", id="neighbours and transition rules"),
        pytest.param("minirocket-hmm", id="a member and a learned decoder"),
        pytest.param("momentnet", id="crops of whole recordings"),
    ],
)
def test_a_test_person_is_judged_by_their_own_signal_alone(workspace, model):
    (before, scores), (after, same_scores) = first_fold(model), first_fold(model, *TAMPERED)
    assert before.keys() == {"1", "4"}
    pd.testing.assert_frame_equal(before["1"], after["1"], check_exact=True)
    assert not before["4"].equals(after["4"])
    assert scores == same_scores
