import pytest
from made_up_runs import entry
from scipy import stats

from imubench.report.results import Results


def test_a_run_with_other_folds_is_left_out(tmp_path, caplog):
    entries = [
        entry(tmp_path, "t", "subjects", model, 3, split=split)
        for model, split in (("odd", "other"), ("a", "same"), ("b", "same"))
    ]
    results = Results(entries, [], [])
    assert {row["model"] for row in results.rows} == {"a", "b"}
    assert [row["model"] for row in results.left_out] == ["odd"]
    assert "segments or folds differ" in caplog.text


def test_a_leaderboards_p_values_are_scipys_with_holms_correction(tmp_path):
    entries = [entry(tmp_path, "t", "subjects", f"m{skill}", skill) for skill in (3, 2, 0)]
    (board,) = Results(entries, [], []).boards
    best, second, worst = (list(run.scores["people"].values()) for run in board.runs)
    assert board.rows[1]["p_holm"] == pytest.approx(stats.ttest_rel(best, second).pvalue)
    assert board.rows[2]["p_holm"] == pytest.approx(2 * stats.ttest_rel(best, worst).pvalue)


def test_the_answer_comes_from_the_strict_split_and_the_gap_from_both(built):
    results = Results(built.entries, [], [])
    answer = next(answer for answer in results.answers if answer.board.task == "hapt-gaf")
    assert (answer.board.protocol, answer.best.model) == ("subjects", "forest")
    (gap,) = results.leakage
    assert (gap["model"], gap["strict_protocol"]) == ("cnn1d", "subjects")
    assert gap["strict_macro_f1"] == answer.board.by_model["cnn1d"].macro_f1
    assert gap["gap"] == gap["leaky_macro_f1"] - gap["strict_macro_f1"] > 0.1


def test_the_quickest_of_the_tied_models_is_named(tmp_path):
    entries = [
        entry(tmp_path, "t", "subjects", model, skill, timings={"latency_ms": latency})
        for model, skill, latency in (("a", 50, 9), ("b", 50, 1), ("c", 1, 0.1))
    ]
    (answer,) = Results(entries, [], []).answers
    assert (answer.best.model, answer.quickest.model) == ("a", "b")


def test_ranks_use_the_tasks_that_share_their_models(tmp_path):
    skills = {"a": 5, "b": 2, "c": 0, "d": 9}
    ran = {"one": "abcd", "two": "abc", "three": "abc", "four": "ad"}
    entries = [entry(tmp_path, t, "subjects", m, skills[m]) for t in ran for m in ran[t]]
    results = Results(entries, [], [])
    assert {board.task for board in results.ranked_on} == {"one", "two", "three"}
    assert results.ranking.mean_ranks == {"a": 1, "b": 2, "c": 3}


def test_a_control_is_answered_whichever_way_it_falls(tmp_path, claims):
    skills = {"up": (4, 1), "down": (1, 4), "level": (50, 50)}
    entries = [
        entry(tmp_path, task, "subjects", model, skill)
        for task, pair in skills.items()
        for model, skill in zip(("gait-transfer", "gait-scratch"), pair, strict=True)
    ]
    (rows,) = Results(entries, [], claims).controls.values()
    assert [row["verdict"] for row in rows] == ["helps", "hurts", "cannot tell"]
