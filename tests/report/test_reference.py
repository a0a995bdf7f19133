import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from imubench.cli.main import app
from imubench.core.errors import ImubenchError

BOARD = Path("results/leaderboard.csv")
REFERENCE = Path("results/reference")


def reference(*arguments):
    return CliRunner().invoke(app, ["reference", *arguments], catch_exceptions=False)


def edit(change):
    change(pd.read_csv(BOARD)).to_csv(BOARD, index=False)


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch, built):
    shutil.copytree(built.out, tmp_path / "results")
    monkeypatch.chdir(tmp_path)
    edit(lambda board: board[board.status == "ok"])


def test_update_copies_the_small_files_and_records_their_origin():
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    subprocess.run([*git, "init", "-q"], check=True)
    subprocess.run([*git, "commit", "-q", "--allow-empty", "-m", "start"], check=True)
    commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True)
    reference("update", "--command", "make benchmark")
    assert (REFERENCE / "leaderboard.csv").read_bytes() == BOARD.read_bytes()
    assert (REFERENCE / "figures/headline.png").exists()
    assert not (REFERENCE / "report.html").exists()
    origin = json.loads((REFERENCE / "provenance.json").read_text())["results"]
    assert (origin["command"], origin["commit"]) == ("make benchmark", commit[:12])
    assert "cores of" in origin["hardware"]
    Path("params.yaml").write_text("suite: full")
    reference("update")
    assert "uncommitted changes" in (REFERENCE / "provenance.json").read_text()


def test_update_rewrites_only_what_is_between_the_markers():
    Path("docs").mkdir()
    Path("README.md").write_text("before\n<!-- headline -->\nstale\n<!-- /headline -->\nafter\n")
    Path("docs/papers.md").write_text("<!-- papers -->\nnever closed\n")
    Path("docs/speed.md").write_text("<!-- speed --><!-- /speed -->")
    Path("results/speed.csv").write_text("name,peer,ratio\ngaf,pyts,17.2345\n")
    reference("update")
    readme = Path("README.md").read_text()
    assert readme.startswith("before\n<!-- headline -->\n\n| ")
    assert readme.endswith("<!-- /headline -->\nafter\n")
    assert "getup †" in readme
    assert "stale" not in readme
    assert Path("docs/papers.md").read_text() == "<!-- papers -->\nnever closed\n"
    assert "| gaf | pyts | 17.2 |" in Path("docs/speed.md").read_text()
    reference("update")
    assert Path("README.md").read_text() == readme


def test_speeds_outlive_a_build_and_stale_figures_do_not():
    Path("results/speed.csv").write_text("name,ratio\ngaf,17\n")
    reference("update")
    Path("results/speed.csv").unlink()
    Path("results/figures/tsne.png").unlink()
    reference("update")
    assert (REFERENCE / "speed.csv").read_text() == "name,ratio\ngaf,17\n"
    assert "make speed" in (REFERENCE / "provenance.json").read_text()
    assert not (REFERENCE / "figures/tsne.png").exists()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: Path("results/figures/big.png").write_bytes(bytes(3_000_000)), "big.png"),
        (lambda: edit(lambda board: board.assign(macro_f1=None)), "failed: hapt/subjects/getup"),
        (BOARD.unlink, "leaderboard.csv is missing"),
        (lambda: BOARD.write_text("a,b\n1,2\n"), "leaderboard.csv is damaged"),
    ],
)
def test_a_refused_update_changes_nothing(spoil, message):
    reference("update")
    before = {path: path.read_bytes() for path in REFERENCE.rglob("*.*")}
    spoil()
    with pytest.raises(ImubenchError, match=message):
        reference("update")
    assert {path: path.read_bytes() for path in REFERENCE.rglob("*.*")} == before


def test_compare_accepts_part_of_the_runs_and_other_timings():
    reference("update")
    edit(lambda board: board[:4].assign(train_s=99))
    result = reference("compare")
    assert result.exit_code == 0
    assert "4 agree within 1e-06, 0 differ, 6 not rebuilt" in result.output


def test_compare_names_what_differs():
    reference("update")
    edit(lambda board: board.assign(accuracy=board.accuracy - 0.01 * (board.model == "getup")))
    result = reference("compare")
    assert result.exit_code == 1
    assert result.output.startswith("hapt/subjects/getup: accuracy")
    assert reference("compare", "--tolerance", "0.02").exit_code == 0
    edit(lambda board: board.assign(macro_f1=None))
    assert "hapt/subjects/getup: failed" in reference("compare").output


def test_compare_refuses_to_pass_on_nothing():
    with pytest.raises(ImubenchError, match="reference update"):
        reference("compare")
    reference("update")
    edit(lambda board: board[:1].assign(task="mine"))
    with pytest.raises(ImubenchError, match="share no run"):
        reference("compare")
