import numpy as np
import pandas as pd
import pytest

from imubench.core.errors import ImubenchError
from imubench.core.recording import GYRO, Dataset, Interval, Recording
from imubench.evaluation.counting import development_half, study


def swings(subject, done, stated):
    signal = np.outer([1, 0.5, 0], np.sin(2 * np.pi * np.arange(100 * done) / 100))
    interval = Interval(0, 2.0 * done, "swing", stated)
    return Recording(f"set{subject}", subject, 50.0, GYRO, signal.astype(np.float32), (interval,))


def run(folder, *recordings):
    Dataset(recordings, ("swing",)).save(folder / "data")
    study(folder / "out", folder / "data")
    return pd.read_csv(folder / "out/sets.csv"), pd.read_csv(folder / "out/summary.csv")


def test_halves_alternate_in_numeric_order():
    assert development_half(["10", "2", "b", "1", "a", "2", "3"]) == ["1", "3", "a"]


def test_the_study_scores_each_method_on_each_half(tmp_path):
    sets, summary = run(tmp_path, swings("1", 12, 12), swings("2", 5, 8), swings("10", 12, 12))
    assert sets["half"].tolist() == ["development", "held-out", "development"]
    assert sets["ours"].tolist() == sets["autocorrelation"].tolist() == [12, 5, 12]
    scores = summary.set_index(["half", "method"])
    assert len(scores) == 9
    assert scores.loc["all", "ours"].tolist() == pytest.approx([3, 2 / 3, 1])
    assert scores.loc["held-out", "always the commonest count"].tolist() == [1, 0, 4]


def test_the_commonest_count_comes_from_the_development_half(tmp_path):
    sets, _ = run(tmp_path, *(swings(str(n), 5, count) for n, count in enumerate([6, 5, 7, 5])))
    assert set(sets["commonest"]) == {6}


def test_a_dataset_without_counts_is_refused(tmp_path):
    with pytest.raises(ImubenchError, match="no repetition counts"):
        run(tmp_path, swings("1", 5, None))
