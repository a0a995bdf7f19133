"""A frozen backbone, and an epoch of training."""

from functools import partial

import numpy as np
import torch
from torch.nn.functional import cross_entropy

from benchmarks.speed.data import hapt
from benchmarks.speed.timing import Stopwatch, Timing, require
from imubench.encodings.embedding import Embedding
from imubench.encodings.plot import Plot
from imubench.encodings.pretrained import load_backbone
from imubench.encodings.raw import Raw
from imubench.models.base import Examples, TrainingData
from imubench.models.cnn1d import Cnn1d
from imubench.training.neural import Neural
from imubench.training.recipe import Recipe

BATCH_SIZES = (1, 2, 4, 8, 16)


def backbone(watch: Stopwatch) -> Timing:
    """EfficientNet-Lite0 on 16 plots at its own size of 224 px."""
    plot = Plot(size=224)
    ours, images = Embedding(plot), plot.expand(plot.encode(hapt(16, length=250)))
    network = load_backbone(ours.backbone, images.shape[1:]).eval()

    @torch.inference_mode()
    def eager(batch_size: int) -> np.ndarray:
        return torch.cat(list(map(network, torch.from_numpy(images).split(batch_size)))).numpy()

    error = np.abs(ours.embed(images) - eager(1)).max()
    require(error < 1e-3, f"the features differ by up to {error:.2g}")
    tries = [(watch.time(partial(eager, size))[0], size) for size in BATCH_SIZES * 2]
    _, best_size = min(tries)
    return watch.race(lambda: eager(best_size), lambda: ours.embed(images))


def lightning_epoch(watch: Stopwatch) -> Timing:
    """The 1-D CNN on 4,096 windows. Ours includes building the Trainer; both see equal batches."""
    segments, recipe = hapt(4096), Recipe(epochs=1, batch_size=64)
    windows, classes = segments.windows(), len(segments.classes)
    examples = Examples(Raw(), windows, np.arange(len(windows)), segments.labels)
    data = TrainingData(examples, np.zeros(len(windows), bool), classes, segments.channels)

    def ours() -> np.ndarray:
        curve = Neural(Cnn1d, recipe, scaling="none").fit(data).footprint().curve
        return np.array([epoch["train_loss"] for epoch in curve])

    def peer() -> np.ndarray:
        return _bare_loop(
            torch.from_numpy(windows), torch.from_numpy(segments.labels), classes, recipe
        )

    our_losses, peer_losses = ours(), peer()
    require(np.allclose(our_losses, peer_losses, rtol=0.02), f"losses {our_losses}, {peer_losses}")
    return watch.race(peer, ours, rounds=3)


def _bare_loop(
    inputs: torch.Tensor, labels: torch.Tensor, classes: int, recipe: Recipe
) -> np.ndarray:
    """Each epoch's mean loss, with the optimiser and arithmetic that ours uses."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    random, network = np.random.default_rng(0), Cnn1d(inputs.shape[1:], classes)
    optimiser = torch.optim.AdamW(
        network.parameters(), recipe.learning_rate, weight_decay=0, fused=True
    )
    losses = []
    for _ in range(recipe.epochs):
        for rows in torch.from_numpy(random.permutation(len(inputs))).split(recipe.batch_size):
            loss = cross_entropy(network(inputs[rows]), labels[rows])
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            losses.append(loss.detach())
    torch.set_flush_denormal(False)
    return torch.stack(losses).view(recipe.epochs, -1).mean(dim=1).numpy()
