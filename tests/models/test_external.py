import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from imubench.core.errors import ImubenchError
from imubench.models.external import External, as_estimator
from imubench.models.majority import Majority

LABELS = np.arange(60) % 3
WINDOWS = np.random.default_rng(0).normal(LABELS[:, None, None], 1, (60, 2, 8))


def test_a_pipeline_that_takes_windows_gets_them_and_one_that_wants_a_table_gets_rows():
    means = make_pipeline(FunctionTransformer(lambda x: x.mean(axis=2)), LogisticRegression())
    assert External(means).fit_arrays(WINDOWS, LABELS, 0).model[-1].n_features_in_ == 2
    fitted = External(LogisticRegression()).fit_arrays(WINDOWS, LABELS, 0)
    rows = WINDOWS.reshape(60, 16)
    expected = LogisticRegression().fit(rows, LABELS).predict_proba(rows)
    np.testing.assert_allclose(fitted.predict(WINDOWS), expected)
    assert fitted.footprint().parameters >= 3 * 16


def test_another_fault_is_not_answered_by_flattening():
    with pytest.raises(ValueError, match="'C' parameter"):
        External(LogisticRegression(C=-1)).fit_arrays(WINDOWS, LABELS, 0)


def test_a_model_without_probabilities_is_sure_of_its_own_prediction():
    fitted = External(RidgeClassifier()).fit_arrays(WINDOWS, LABELS, 0)
    chances = fitted.predict(WINDOWS)
    assert set(chances.ravel()) == {0, 1}
    assert chances.argmax(1).tolist() == fitted.model.predict(WINDOWS.reshape(60, 16)).tolist()


@pytest.mark.parametrize(("given", "used"), [(None, 7), (0, 0)])
def test_the_runs_seed_reaches_steps_that_have_none(given, used):
    steps = make_pipeline(StandardScaler(), RandomForestClassifier(2, random_state=given))
    assert External(steps).fit_arrays(WINDOWS, LABELS, 7).model[-1].random_state == used


def test_only_foreign_models_are_wrapped_and_they_refuse_export():
    assert isinstance(as_estimator(Majority()), Majority)
    with pytest.raises(ImubenchError, match=r"cannot be exported.*--model"):
        as_estimator(RidgeClassifier()).fit_arrays(WINDOWS, LABELS, 0).portable()
