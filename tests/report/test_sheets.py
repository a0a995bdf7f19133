from dataclasses import replace

import numpy as np
import pytest
from made_up_segments import inputs, noise
from PIL import Image

from imubench.core.errors import ImubenchError
from imubench.encodings.embedding import Embedding
from imubench.encodings.gramian import Gramian
from imubench.encodings.plot import Plot
from imubench.encodings.raw import Raw
from imubench.encodings.recurrence import Recurrence
from imubench.encodings.statistics import Statistics
from imubench.report.sheets import draw, safe_names, write_class_folders


def sheet(folder, segments, encoding, stored=None):
    draw(folder, segments, encoding, encoding.encode(segments) if stored is None else stored, "A")
    with Image.open(folder / "sheet.png") as picture:
        return np.array(picture.convert("L"))


@pytest.mark.parametrize(
    "encoding",
    [Raw(), Statistics(), Gramian(scaling="train", form="factors"), Plot(), Recurrence()],
)
def test_a_sheet_shows_the_examples(tmp_path, encoding):
    segments = noise(5)
    reversed_ = replace(segments, bounds=segments.bounds[::-1])
    assert (
        np.mean(sheet(tmp_path, segments, encoding) != sheet(tmp_path, reversed_, encoding)) > 0.02
    )


def test_an_embedding_shows_its_images(tmp_path):
    shown = sheet(tmp_path, noise(), Embedding(Plot(64)), np.zeros((4, 1280), np.float32))
    np.testing.assert_array_equal(shown, sheet(tmp_path, noise(), Plot(64)))


def test_a_sheet_of_many_noisy_classes_stays_small(tmp_path):
    classes = tuple(f"Übung {number} " * 9 for number in range(50))
    sheet(tmp_path, noise(150, classes=classes), Gramian(size=64))
    assert (tmp_path / "sheet.png").stat().st_size < 80_000


def test_a_sheet_without_labels_holds_its_title(tmp_path):
    assert sheet(tmp_path, replace(noise(), labels=np.full(4, -1)), Raw()).min() < 100


def test_class_folders_hold_each_labelled_image(tmp_path):
    segments = replace(noise(classes=("../up", "sit/stand")), labels=np.array([0, 1, -1, 1]))
    write_class_folders(tmp_path / "images", segments, Plot(64))
    files = sorted(tmp_path.rglob("*.png"))
    assert [file.relative_to(tmp_path / "images").as_posix() for file in files] == [
        "sit_stand/walk_0000064-0000128.png",
        "sit_stand/walk_0000192-0000256.png",
        "up/walk_0000000-0000064.png",
    ]
    with Image.open(files[2]) as picture:
        np.testing.assert_allclose(picture, 255 * inputs(Plot(64), segments)[0, 0], atol=0.51)
    with pytest.raises(ImubenchError, match="not empty"):
        write_class_folders(tmp_path / "images", segments, Plot(64))


def test_safe_names_are_valid_and_distinct():
    names = ("a b", "A/b", "..", "", "CON", "Übung", "x" * 300)
    expected = ["a_b", "A_b_2", "unnamed", "unnamed_2", "CON_2", "Übung", "x" * 60]
    assert safe_names(names) == expected
