import pytest
from readers.recording_files import read_text


@pytest.fixture
def read(tmp_path):
    return lambda text, name="a.csv", **options: read_text(tmp_path / name, text, **options)


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
