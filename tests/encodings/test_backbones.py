import pickle
import subprocess
import sys

import numpy as np
import pytest
import torch
from made_up_segments import inputs, noise
from sklearn.datasets import load_sample_image

from imubench.core.errors import ImubenchError
from imubench.datasets.packaged import packaged_file
from imubench.encodings.embedding import Embedding
from imubench.encodings.gramian import Gramian
from imubench.encodings.plot import Plot
from imubench.encodings.pretrained import LITE0_FILE, load_backbone
from imubench.models.backbones import BackboneClassifier

LITE0 = "efficientnet-lite0"
DAISY = 985  # ImageNet's nearest class to scikit-learn's photograph of a dahlia


def test_the_weights_and_input_scaling_recognise_a_flower():
    photograph = torch.tensor(load_sample_image("flower.jpg")[:, 106:533]).permute(2, 0, 1) / 255
    image = torch.nn.functional.adaptive_avg_pool2d(photograph[None], 224)
    features = load_backbone(LITE0, (3, 224, 224)).eval()(image)
    state = torch.load(packaged_file(*LITE0_FILE))
    assert (features @ state["_fc.weight"].T + state["_fc.bias"]).argmax() == DAISY


@pytest.mark.parametrize("image", [Plot(32), Gramian(size=32, form="rgb")])
def test_embedding_equals_pytorch(image):
    images = torch.from_numpy(inputs(image, noise()))
    expected = load_backbone(LITE0, images.shape[1:]).eval()(images).detach()
    np.testing.assert_allclose(Embedding(image).encode(noise()), expected, atol=1e-3)


def test_a_portable_embedding_needs_no_pytorch():
    embedding = Embedding(Plot(32))
    script = (
        "import pickle, sys; embedding, segments = pickle.load(sys.stdin.buffer);"
        "sys.stdout.buffer.write(embedding.encode(segments).tobytes());"
        "assert 'torch' not in sys.modules"
    )
    given = pickle.dumps((embedding.portable(), noise()))
    done = subprocess.run([sys.executable, "-c", script], input=given, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert done.stdout == embedding.encode(noise()).tobytes()


def test_fine_tuning_reaches_every_layer():
    network = BackboneClassifier((1, 32, 32), 5, LITE0)
    logits = network(torch.from_numpy(inputs(Plot(32), noise())))
    logits.square().sum().backward()
    assert logits.shape == (4, 5)
    assert all(parameter.grad is not None for parameter in network.parameters())


def test_a_named_file_replaces_the_weights(tmp_path):
    state = torch.load(packaged_file(*LITE0_FILE))
    state["_bn1.weight"][:], state["_bn1.bias"][:] = 0, 2
    torch.save(state, tmp_path / "own.pth")
    network = load_backbone(LITE0, (3, 32, 32), str(tmp_path / "own.pth")).eval()
    assert (network(torch.zeros(1, 3, 32, 32)) == 2).all()


def test_wrong_weights_are_refused(tmp_path):
    (tmp_path / "text.pth").write_text("not weights")
    torch.save({"layer": torch.zeros(1)}, tmp_path / "other.pth")
    for name in ("text.pth", "other.pth", "absent.pth"):
        with pytest.raises(ImubenchError, match=name):
            load_backbone(LITE0, (3, 32, 32), str(tmp_path / name))


@pytest.mark.parametrize(
    ("image", "backbone", "message"),
    [
        (Plot(32), "vgg", "Did you mean 'vgg16'"),
        (Plot(32), "vgg16", r"imubench\[vision\]"),
        (Plot(32), "inception-v3", "75 px or more"),
        (Gramian(size=32), LITE0, "form 'rgb'"),
        (Plot(32, scaling="train"), LITE0, "once for all folds"),
    ],
)
def test_an_impossible_embedding_says_why(image, backbone, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "torchvision", None)
    with pytest.raises(ImubenchError, match=message):
        Embedding(image, backbone).encode(noise(1))


def test_a_grid_averages_each_cell_of_a_stage_s_maps():
    images = torch.rand(2, 3, 48, 48)
    backbone = load_backbone(LITE0, (3, 48, 48), stage=5, grid=[3, 2]).eval()
    maps = backbone.stages((images - backbone.mean) / backbone.deviation)
    assert maps.shape == (2, 40, 6, 6)
    expected = torch.nn.functional.adaptive_avg_pool2d(maps, (3, 2)).flatten(1)
    torch.testing.assert_close(backbone(images), expected, atol=1e-4, rtol=1e-4)
    assert load_backbone(LITE0, (3, 48, 48), stage=5, grid=[9, 9]).width == 40 * 6 * 6


def test_a_backbone_s_parameters_are_those_of_the_stages_that_run():
    assert Embedding(Plot(32)).frozen_parameters() == 4_652_008 - 1_281_000  # less its last layer
    assert Embedding(Plot(32), stage=5).frozen_parameters() < 60_000


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"stage": 18}, "from 1 to 17"), ({"stage": 0}, "from 1 to 17"), ({"grid": 6}, "across")],
)
def test_an_impossible_stage_or_grid_says_why(settings, message):
    with pytest.raises(ImubenchError, match=message):
        Embedding(Plot(32), **settings).encode(noise(1))
