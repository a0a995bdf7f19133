"""Run folders with made-up predictions, for testing what comes after training."""

import zlib

import numpy as np
import pandas as pd

from imubench.core.files import write_json
from imubench.evaluation.scoring import evaluate

CLASSES = ("walking", "sitting", "standing", "sit_to_stand")


def predictions(skill, classes=CLASSES, people=8, each=40, seeds=1, target="activity", noise=0):
    """Every model gets the same truth; `skill` is how far the right class's logit stands out."""
    person = np.repeat(np.arange(people), each)
    step = np.tile(np.arange(each), people)
    truth = (person if target == "person" else step) % len(classes)
    names, rng, tables = np.array(classes, object), np.random.default_rng(noise), []
    for seed in range(seeds):
        logits = rng.normal(size=(len(truth), len(classes)))
        logits[np.arange(len(truth)), truth] += skill * (1 - 0.3 * person / people)
        chances = np.exp(logits) / np.exp(logits).sum(1, keepdims=True)
        columns = {
            "subject": (person + 1).astype(str),
            "recording": [f"{p + 1}-{s * 2 // each}" for p, s in zip(person, step, strict=True)],
            "start_s": step * 1.0,
            "end_s": step + 2.0,
            "fold": person % 3,
            "seed": seed,
            "truth": names[truth],
            "predicted": names[chances.argmax(1)],
        }
        columns |= {f"p_{name}": chances[:, index] for index, name in enumerate(classes)}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def write_run(folder, table, task=None, leaky=False, **about):
    folder.mkdir(parents=True)
    table.to_parquet(folder / "predictions.parquet")
    tested = [sorted(set(fold["subject"])) for _, fold in table.groupby("fold")]
    everyone = set(table["subject"])
    config = {
        "task": {"description": "Made-up movements.", "target": "activity", **(task or {})},
        "protocol": {"description": "Made-up folds.", "leaky": leaky},
        "model": {"description": "A made-up model.", "citation": None, "recipe": {"epochs": 3}},
        "seeds": sorted(set(table["seed"])),
    }
    defaults = {
        "format_version": 1,
        "fingerprint": "0123abcd",
        "config": config,
        "classes": [name[2:] for name in table if name.startswith("p_")],
        "folds": [
            {"train": sorted(everyone - set(test * (not leaky))), "validation": [], "test": test}
            for test in tested
        ],
        "split": "same",
        "uses_context": False,
        "parameters": 1234.5,
        "size_bytes": 5000,
        "timings": {"train_s": 3.0, "train_s_per_fold": 1.0, "latency_ms": 0.5},
        "curves": [],
        "trials": [],
    }
    write_json(folder / "run.json", defaults | about)


def entry(root, task, protocol, model, skill, shape=None, about_task=None, **about):
    """A scored run, as the workflow hands it to the report."""
    noise = zlib.crc32(f"{task}{protocol}{model}".encode())
    run, scores = root / "runs" / f"{noise:x}", root / "scores" / f"{noise:x}"
    table = predictions(skill, noise=noise, **(shape or {}))
    write_run(run, table, about_task, leaky=protocol.startswith("random"), **about)
    evaluate(scores, run)
    names = {"task": task, "protocol": protocol, "model": model}
    return names | {"run": str(run), "scores": str(scores), "failure": None}


def failed(task, protocol, model, failure):
    names = {"task": task, "protocol": protocol, "model": model}
    return names | {"run": "absent", "scores": "absent", "failure": failure}


def curves(folds=2, epochs=3, validated=True):
    return [
        {
            "fold": fold,
            "seed": 0,
            "epoch": epoch,
            "train_loss": (fold + 1) / (epoch + 1),
            "validation_loss": (fold + 2) / (epoch + 1) if validated else None,
            "validation_accuracy": 0.5 if validated else None,
        }
        for fold in range(folds)
        for epoch in range(epochs)
    ]


def trials(count=3):
    return [
        {"fold": 0, "number": n, "params": {"rate": 0.1 * n}, "score": n / count, "chosen": n == 2}
        for n in range(count)
    ]
