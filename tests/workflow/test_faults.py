import shutil
import signal
import socket
from pathlib import Path

import pytest
from filelock import FileLock


def test_a_killed_one_core_build_resumes_and_equals_the_eight_core_one(space, original):
    for folder in set((space / "results").iterdir()) - {space / "results/reference"}:
        shutil.rmtree(folder) if folder.is_dir() else folder.unlink()
    (space / "fits.log").unlink()
    command = ("snakemake", "runs", "--cores", "1")

    first = space.jobs(space.run(*command, FAULT="kill-build", code=-signal.SIGKILL))
    assert "runs/waves/subjects/small-network" in first  # the longest starts first
    assert not list(space.root.glob("results/runs/*/*/centroids-*"))

    second = space.jobs(space.run(*command))
    assert not first & second
    assert (space / "fits.log").read_text() == "." * 6  # five folds, and the one that was cut short
    assert space.predictions() == original.predictions()


@pytest.mark.parametrize(
    ("fault", "message"), [("disk", "The disk is full"), ("kill-job", "The job was killed")]
)
def test_a_stopped_job_says_why_and_keeps_its_folds(space, fault, message):
    if fault == "disk" and not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    space.forget("centroids")
    printed = space.snakemake("--config", "models=centroids", FAULT=fault, code=1)
    assert f"Failed: runs/waves/subjects/centroids\n  {message}" in printed
    assert len(printed.splitlines()) < 24
    assert [row["status"] for row in space.leaderboard().values()] == ["ok", "ok", "failed"]
    assert len(list(space.root.glob("results/.partial/*centroids*/folds/*.npz"))) == 2
    assert len(space.predictions()) == 2


def test_a_diverging_model_is_shown_as_failed_and_stops_no_other(space):
    space.edit("params.yaml", "seed: 0", "seed: 1\nmodels: [centroids, commonest]")
    (space / "fits.log").unlink()
    printed = space.run("snakemake", "runs", "--cores", "1", FAULT="diverge", code=1)
    assert "Failed: runs/waves/subjects/centroids\n  The model diverged" in printed
    assert "runs/waves/subjects/commonest" in space.jobs(printed)
    rows = space.leaderboard()
    assert (rows["commonest"]["status"], rows["centroids"]["status"]) == ("ok", "failed")
    assert "diverged" in rows["centroids"]["failure"]
    assert ("centroids", "FAILED") in space.tracked()


def test_ctrl_c_is_no_failure_of_the_model(space):
    space.forget("centroids")
    printed = space.snakemake("runs", FAULT="ctrl-c", code=1)
    assert "Stopped. Finished work is kept" in printed
    assert "Failed" not in printed


def test_damaged_files_are_named_and_rebuilt(space, original):
    (encoded,) = space.root.glob("results/data/encoded/*/*/encoded.npy")
    encoded.write_bytes(encoded.read_bytes()[:-4] + bytes(4))  # only its digest tells
    (space.run_of("centroids") / "predictions.parquet").write_bytes(b"cut short")
    command = ("runs", "--config", "models=centroids")

    printed = space.snakemake(*command, code=1)
    assert "is incomplete or damaged" in printed
    assert f"Damaged and now removed: {encoded.parent.relative_to(space.root)}" in printed

    rebuilt = space.jobs(space.snakemake(*command))
    assert rebuilt == {"data/encoded/waves/raw", "runs/waves/subjects/centroids"}
    assert space.predictions() == original.predictions()


def test_code_edited_during_a_build_is_not_stored_under_the_old_fingerprint(space):
    run = space.run_of("centroids").relative_to(space.root)
    space.forget("centroids")
    (plan,) = space.root.glob(".snakemake/imubench/plan-*.json")
    space.edit("centroids.py", "= 0.1", "= 0.2")
    printed = space.run("python", "-m", "imubench.stages", "run", plan, run, code=1)
    assert "centroids.py changed during the build" in printed
    assert not (space / run).exists()


def test_a_second_build_is_refused(space):
    with FileLock(space / ".snakemake/imubench/lock"):
        assert "Another build is running in this folder" in space.snakemake(code=2)
        assert "Another build is running" in space.run("imubench", "clean", code=1)


def test_an_unreachable_mlflow_server_costs_no_results(space, original):
    (space / "results/leaderboard.csv").unlink()
    with socket.socket() as deaf:  # holds a port without listening on it
        deaf.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        printed = space.snakemake(MLFLOW_TRACKING_URI=address, no_proxy="127.0.0.1", code=1)
    assert f"Could not write to MLflow at {address}" in printed
    assert (space / "results/summary.txt").read_text().strip() in printed
    assert space.leaderboard() == original.leaderboard()
