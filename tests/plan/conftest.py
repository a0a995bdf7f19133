import shutil

import pytest

from imubench.plan import sources
from imubench.plan.plan import Plan
from imubench.plan.workspace import STATE


def forget_sources():
    """A build reads each source once; a test edits them between plans."""
    for function in (sources.locate, sources.read, sources.closure):
        function.cache_clear()


@pytest.fixture(scope="session")
def composed(tmp_path_factory):
    """The state of a folder in which Hydra has composed the packaged conf/."""
    folder = tmp_path_factory.mktemp("composed")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        Plan.make()
    return folder / STATE


@pytest.fixture(autouse=True)
def folder(composed, tmp_path, monkeypatch):
    shutil.copytree(composed, tmp_path / STATE)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def replan():
    """`Plan.make`, as a new process would run it."""

    def make(*overrides):
        forget_sources()
        return Plan.make(overrides)

    yield make
    forget_sources()
