import shutil
from pathlib import Path

import pytest

import imubench

MINIATURE = Path(__file__).parents[1] / "workflow/miniature"


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    """A folder with a user's own task, loaded once. A third of its segments have no label."""
    folder = shutil.copytree(MINIATURE, tmp_path_factory.mktemp("api") / "my study")
    with (folder / "conf/task/waves.yaml").open("a") as task:
        task.write("classes: [slow, brisk]\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return folder, imubench.load_task("waves")


@pytest.fixture
def task(prepared, monkeypatch):
    folder, task = prepared
    monkeypatch.chdir(folder)
    yield task
    shutil.rmtree(folder / "results/scored", ignore_errors=True)
