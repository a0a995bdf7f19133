"""A network that gets a field's factors must compute what it would from the field itself."""

import numpy as np
import pytest

from imubench.core.targets import build, with_values
from imubench.evaluation.protocols import Subjects
from imubench.plan.compose import load_config
from imubench.training.fitting import fit_member

FACTORED = ("gaf-cnn1d", "gadf-cnn1d", "gaf-cnn1d-scaled")
ONE_STEP = {
    "estimator.recipe.epochs": 1,
    "estimator.recipe.min_steps": 0,
    "estimator.recipe.batch_size": 1000,
    "estimator.recipe.optimiser": "sgd",  # Adam would blow a rounding error up to a full step
}
AS_MATRIX = {"encoding.form": "matrix", "estimator.network.factored": False}


@pytest.fixture(scope="module", params=["cpu", "thorough", "paper"])
def models(request, tmp_path_factory):
    return load_config([f"budget={request.param}"], tmp_path_factory.getbasetemp())["model"]


def test_these_are_all_the_models_that_get_factors(models):
    assert {n for n, m in models.items() if m["encoding"].get("form") == "factors"} == {*FACTORED}


@pytest.mark.parametrize("name", FACTORED)
def test_a_configured_model_equals_its_matrix_form(models, problem, name):
    sides, segments = Subjects().split(problem.segments)[0], problem.segments

    def log_probabilities(changes):
        model = with_values(models[name], ONE_STEP | changes)
        stored = build(model["encoding"]).encode(segments)
        member = fit_member(problem, model, stored, sides, seed=0)
        return np.log(member.predict(stored, segments.source))

    factored = log_probabilities({})
    assert factored.std(axis=0).min() > 1e-3
    np.testing.assert_allclose(factored, log_probabilities(AS_MATRIX), atol=1e-4)
