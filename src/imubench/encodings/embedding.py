"""Images as the features of a frozen ImageNet network, computed once for all folds."""

import os
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from imubench.core.errors import ImubenchError
from imubench.core.recording import ACC, Recording
from imubench.core.segments import Segments
from imubench.encodings.base import Encoding
from imubench.encodings.chunks import in_chunks

IMAGES_PER_CHUNK = 16


@dataclass(frozen=True)
class Embedding(Encoding):
    """(segments, features) from `backbone`, run on the grey or RGB images of `image`.

    The images have one size whatever the segments. `weights` names a file to use in place of the
    published weights. `onnx` holds the whole network once `portable` has been called.
    """

    image: Encoding
    backbone: str = "efficientnet-lite0"
    weights: str | None = None
    onnx: bytes | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if getattr(self.image, "scaling", None) == "train":
            raise ImubenchError(
                "An embedding is computed once for all folds, so its image cannot have scaling "
                "'train'. Use 'fixed'."
            )

    def encode(self, segments: Segments) -> np.ndarray:
        return in_chunks(segments, lambda chunk: self.embed(self._images(chunk)), IMAGES_PER_CHUNK)

    def embed(self, images: np.ndarray) -> np.ndarray:
        """The features of float32 images in 0..1. One at a time keeps the layers in the cache."""
        session = _session(self._network(images.shape[1:]))
        features = np.empty((len(images), session.get_outputs()[0].shape[1]), np.float32)
        for row, image in zip(features, images, strict=True):
            row[:] = session.run(None, {"image": image[None]})[0][0]
        return features

    def portable(self) -> Self:
        """A copy that carries its network, and so needs neither PyTorch nor the weights' file."""
        blank = Recording("blank", "", 50.0, ACC, np.zeros((3, 16), np.float32))
        first = np.zeros(1, int)
        sample = Segments((blank,), first, np.array([[0, blank.samples]]), blank.samples, first, ())
        return replace(self, onnx=self._network(self._images(sample).shape[1:]), weights=None)

    def _images(self, segments: Segments) -> np.ndarray:
        return self.image.expand(self.image.encode(segments))

    def _network(self, shape: tuple[int, ...]) -> bytes:
        return self.onnx or _export(self.backbone, shape, self.weights)


@lru_cache(maxsize=2)
def _export(backbone: str, shape: tuple[int, ...], weights: str | None) -> bytes:
    from imubench.encodings.pretrained import export_backbone  # imports PyTorch

    return export_backbone(backbone, shape, weights)


@lru_cache(maxsize=2)
def _session(network: bytes) -> Any:
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime  # not at the top: jobs that only read stored features never need it

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    return onnxruntime.InferenceSession(network, options, providers=["CPUExecutionProvider"])
