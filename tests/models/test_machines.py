import logging
import os
import subprocess
import sys

import pytest
import torch

from imubench.core import devices, machine
from imubench.core.errors import ImubenchError

ZEN4 = {"avx", "avx2", "fma", "avx512f"}


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    monkeypatch.setattr(os, "environ", {})


@pytest.mark.parametrize(
    ("flags", "variables", "instructions", "pinned"),
    [
        (ZEN4, {}, "avx2", True),
        (ZEN4, {"IMUBENCH_KERNELS": "native"}, "avx512f", False),
        (ZEN4, {"ATEN_CPU_CAPABILITY": "avx512"}, "avx512f", False),
        ({"avx"}, {}, "avx", False),
    ],
)
def test_kernels_are_pinned_where_possible_and_wanted(
    monkeypatch, flags, variables, instructions, pinned
):
    monkeypatch.setattr(machine, "_flags", lambda: flags)
    os.environ.update(variables)
    machine.pin_kernels()
    assert machine.describe().items() >= {"instructions": instructions, "pinned": pinned}.items()
    assert os.environ.items() >= variables.items()
    if pinned:
        assert "X86_V4" in os.environ["NPY_DISABLE_CPU_FEATURES"]


@pytest.fixture
def unusable_gpu(monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("The NVIDIA driver on your system is too old.\nMore.")

    monkeypatch.setattr(torch.cuda, "device_count", lambda: 1)
    monkeypatch.setattr(torch, "ones", fail)


def test_an_unusable_gpu_gives_way_to_the_cpu_with_a_notice(unusable_gpu, caplog):
    with caplog.at_level(logging.WARNING):
        assert devices.device.__wrapped__() == "cpu"
    assert "driver on your system is too old" in caplog.text


@pytest.mark.parametrize(("wanted", "message"), [("cuda", "too old"), ("gpu", "Valid: auto")])
def test_a_device_named_in_vain_is_an_error(unusable_gpu, wanted, message):
    os.environ["IMUBENCH_DEVICE"] = wanted
    with pytest.raises(ImubenchError, match=message):
        devices.device.__wrapped__()


def test_the_trial_passes_on_a_device_that_works():
    assert devices._fault("cpu") is None


def test_a_torchvision_for_another_torch_is_named(tmp_path):
    (tmp_path / "torchvision.py").write_text("raise RuntimeError('torchvision::nms is missing')")
    (about := tmp_path / "torchvision-0.1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: torchvision\nVersion: 0.1\n")
    command = [sys.executable, "-c", "import imubench.training.neural"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert "ImubenchError: torchvision 0.1 does not work with torch 2." in said
