import json
import subprocess
import sys

import numpy as np
import pytest
from made_up_runs import CLASSES, predictions, write_run
from sklearn import metrics as sk

from imubench.core.errors import ImubenchError
from imubench.evaluation.counts import unpack
from imubench.evaluation.scoring import evaluate


@pytest.fixture
def score(tmp_path):
    def score(table, task=None, **about):
        write_run(tmp_path / "run", table, task, **about)
        evaluate(str(tmp_path / "out"), str(tmp_path / "run"))
        return json.loads((tmp_path / "out/scores.json").read_text(), parse_constant=pytest.fail)

    return score


def macro_f1s(table, by):
    groups = table.groupby(by)
    return [sk.f1_score(rows.truth, rows.predicted, average="macro") for _, rows in groups]


def test_scores_are_pooled_over_folds_and_averaged_over_seeds(score):
    table = predictions(1.5, seeds=3)
    scores = score(table.sample(frac=1, random_state=0))
    ours = scores["metrics"]
    assert (scores["segments"], scores["seeds"], scores["unit"]) == (320, 3, "people")
    assert ours["macro_f1"] == pytest.approx(np.mean(macro_f1s(table, "seed")))
    assert ours["macro_f1_seed_sd"] == pytest.approx(np.std(macro_f1s(table, "seed"), ddof=1))
    assert ours["macro_f1_fold_mean"] == pytest.approx(np.mean(macro_f1s(table, ["seed", "fold"])))
    assert ours["macro_f1_low"] < ours["macro_f1"] < ours["macro_f1_high"]
    by_person = np.reshape(macro_f1s(table, ["subject", "seed"]), (8, 3)).mean(1)
    assert ours["worst_person_f1"] == pytest.approx(by_person.min())
    assert list(scores["units"].values()) == pytest.approx(by_person)
    positive = (table.truth.to_numpy()[:, None] == np.array(CLASSES)).reshape(3, -1, 4)
    chances = table.filter(like="p_").to_numpy().reshape(3, -1, 4)
    for average in ("micro", "macro"):
        areas = [sk.roc_auc_score(positive[s], chances[s], average=average) for s in range(3)]
        assert ours[f"roc_auc_{average}"] == pytest.approx(np.mean(areas))


def test_unknown_is_wrong_but_is_no_class(score):
    table = predictions(50)
    table.loc[table.truth == "sit_to_stand", "predicted"] = None
    scores = score(table, {"transitions": {"sit_to_stand": {}}})
    assert scores["metrics"]["macro_f1"] == scores["metrics"]["accuracy"] == 0.75
    assert scores["confusion"][3] == [0, 0, 0, 0, 80]
    assert scores["per_class"]["precision"] == [1, 1, 1, None]
    assert scores["metrics"]["getup_activity_accuracy"] == 1
    assert scores["metrics"]["getup_transition_accuracy"] == 0.5
    assert scores["metrics"]["getup_transition_error"] == 0.25


def test_a_class_that_is_never_tested_has_no_scores(score):
    table = predictions(50)
    scores = score(table[table.truth != "sitting"])
    assert scores["metrics"]["macro_f1"] == scores["metrics"]["macro_f1_low"] == 1
    assert scores["per_class"]["roc_auc"] == scores["per_class"]["recall"] == [1, None, 1, 1]


@pytest.mark.parametrize(
    ("people", "target", "rows", "unit", "units"),
    [
        (4, "person", 160, "recordings", 8),
        (1, "activity", 40, "recordings", 2),
        (1, "activity", 20, "stretches of time", 10),
        (1, "activity", 1, "stretches of time", 1),
    ],
)
def test_units_are_what_the_data_allows(score, people, target, rows, unit, units):
    scores = score(predictions(2, people=people, target=target)[:rows], {"target": target})
    assert (scores["unit"], len(scores["units"])) == (unit, units)
    assert (scores["metrics"]["macro_f1_low"] is None) == (units == 1)


def test_where_people_are_on_both_sides_simultaneous_recordings_are_one_unit(score):
    table = predictions(2, people=4)
    table["group"] = np.where(table.subject == "1", "both wrists", "")
    scores = score(table, leaky=True)
    assert (scores["unit"], len(scores["counts"])) == ("recording groups", 7)


def test_the_counts_give_back_each_persons_matrix_for_each_seed(score):
    table = predictions(1, people=11, seeds=2)
    matrices = unpack(score(table[::-1])["counts"], classes=4, seeds=2)
    rows = table.query("subject == '10' and seed == 1")
    expected = sk.confusion_matrix(rows.truth, rows.predicted, labels=CLASSES)
    assert matrices[1, 1, :, :-1].tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda table: table.assign(p_walking=np.nan), "not numbers"),
        (lambda table: table.assign(predicted="flying"), "names a class"),
        (lambda table: table.drop(columns="truth"), "damaged"),
        (lambda table: table.drop(columns="recording"), "damaged"),
        (lambda table: table[:0], "no labelled test segment"),
    ],
)
def test_bad_predictions_are_named(score, change, message):
    with pytest.raises(ImubenchError, match=f"predictions.parquet.*{message}"):
        score(change(predictions(2)))


def test_a_later_format_is_refused(score):
    with pytest.raises(ImubenchError, match="format version 2"):
        score(predictions(2), format_version=2)


def test_scoring_imports_nothing_heavy():
    code = "import sys, imubench.evaluation.scoring; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"sklearn", "scipy.stats", "matplotlib", "torch"} & set(loaded)
