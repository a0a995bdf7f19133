"""released/model.imubench was written by release 0.1.0, from made-up signals.

It blends MiniRocket, trees and an ONNX network, under a hidden Markov decoder. expected.json holds
what that release predicted with it.
"""

from pathlib import Path

import pytest

import imubench
from imubench.core.files import read_json

FOLDER = Path(__file__).with_name("released")
SCRIPT = [("rest", 12), ("curl", 20), ("rest", 12), ("walk", 15)]


def test_it_loads_and_predicts_what_it_did(perform, tmp_path):
    bundle = imubench.load_bundle(FOLDER / "model.imubench")
    prediction = bundle.predict_array(perform(SCRIPT, 100.0).signal.T, 100)
    for table, rows in read_json(FOLDER / "expected.json").items():
        assert getattr(prediction, table) == [pytest.approx(row, abs=0.002) for row in rows]
    prediction.write(tmp_path)
    assert bundle.card.score in (tmp_path / "report.html").read_text("utf-8")
    assert bundle.card.score in bundle.card.markdown()
