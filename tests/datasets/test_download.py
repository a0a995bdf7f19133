"""Fetching, against folders and a server on loopback."""

import hashlib
import io
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from imubench.core.errors import ImubenchError
from imubench.datasets import download, transfer
from imubench.datasets.archive import digest, members
from imubench.datasets.download import fetch
from imubench.datasets.packaged import packaged_file
from imubench.datasets.pickles import unpickle


def zipped(files):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def sha(content):
    return hashlib.sha256(content).hexdigest()


def pinning(content):
    return {"digest": sha(f"{sha(content)}  raw/a.txt\n".encode())}


GOOD, ALTERED = zipped({"raw/a.txt": b"1 2 3"}), zipped({"raw/a.txt": b"1 2 4"})
SOURCE = {"files": ["raw/*.txt"]} | pinning(b"1 2 3")


@pytest.fixture(autouse=True)
def cached(tmp_path, monkeypatch):
    monkeypatch.setenv("IMUBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("IMUBENCH_MIRROR", raising=False)
    monkeypatch.setattr(transfer, "PAUSE_S", 0)
    return tmp_path / "cache/toy.zip"


class Handler(BaseHTTPRequestHandler):
    """Gives the server's `answers` in turn, repeating the last: a status, "cut", or a body."""

    def do_GET(self):
        answers, asked = self.server.answers, self.server.asked
        answer = answers[min(len(asked), len(answers) - 1)]
        asked.append(self.path)
        if isinstance(answer, int):
            self.send_error(answer)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(GOOD if answer == "cut" else answer)))
        self.end_headers()
        self.wfile.write(GOOD[:40] if answer == "cut" else answer)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.asked = [GOOD], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.source = SOURCE | {"url": f"{server.url}/official.zip"}
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def packaged(tmp_path, monkeypatch):
    package = tmp_path / "site/toy_data"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("raise RuntimeError('must not be imported')")
    (package / "copy.bin").write_bytes(b"copy")
    monkeypatch.syspath_prepend(package.parent)
    return {"package": "toy_data", "file": "copy.bin", "sha256": sha(b"copy")}


def test_a_second_call_neither_downloads_nor_unpacks(server, cached, capsys, monkeypatch):
    assert fetch("toy", server.source) == cached
    assert "toy.zip: received" in capsys.readouterr().err
    monkeypatch.delattr(download, "digests")
    assert fetch("toy", server.source).read_bytes() == GOOD
    assert server.asked == ["/official.zip"]


def test_the_order_is_cache_mirror_package_official(server, packaged, cached, monkeypatch):
    source = server.source | {"packaged": packaged}
    assert fetch("toy", source).name == "copy.bin"
    monkeypatch.setenv("IMUBENCH_MIRROR", f"{server.url}/mirror/")
    assert fetch("toy", source) == fetch("toy", source) == cached
    assert server.asked == ["/mirror/toy.zip"]


def test_a_mirror_may_be_a_folder(tmp_path, monkeypatch):
    (tmp_path / "toy.zip").write_bytes(GOOD)
    monkeypatch.setenv("IMUBENCH_MIRROR", str(tmp_path))
    assert fetch("toy", SOURCE).read_bytes() == GOOD


def test_a_bad_mirror_is_named_and_passed_over(server, tmp_path, monkeypatch, caplog):
    (tmp_path / "toy.zip").write_bytes(ALTERED)
    monkeypatch.setenv("IMUBENCH_MIRROR", str(tmp_path))
    assert fetch("toy", server.source).read_bytes() == GOOD
    assert "mirror's copy of toy cannot be used" in caplog.text


def test_passing_faults_are_retried(server):
    server.answers = [503, "cut", GOOD]
    assert fetch("toy", server.source).read_bytes() == GOOD


@pytest.mark.parametrize(
    ("answer", "requests", "cause"),
    [
        (404, 1, "404"),
        ("cut", 3, "cut short"),
        (zipped({"b.md": b""}), 1, "holds no file like"),
        (b"<p>", 1, "not a whole"),
    ],
    ids=["missing", "cut", "another archive", "web page"],
)
def test_a_failure_leaves_nothing_and_says_what_to_do(server, cached, answer, requests, cause):
    server.answers = [answer]
    with pytest.raises(ImubenchError, match=cause) as failure:
        fetch("toy", server.source)
    assert f"Fetch {server.source['url']} and save it as {cached}" in str(failure.value)
    assert len(server.asked) == requests
    assert list(cached.parent.iterdir()) == []


@pytest.mark.parametrize("damage", [ALTERED, GOOD[:-30], b""], ids=["altered", "cut", "empty"])
def test_a_damaged_cache_is_said_and_replaced(server, damage, caplog):
    fetch("toy", server.source).write_bytes(damage)
    assert fetch("toy", server.source).read_bytes() == GOOD
    assert "cached copy of toy cannot be used" in caplog.text


def test_an_official_archive_with_other_files_says_how_to_go_on(server, cached):
    server.answers = [ALTERED]
    with pytest.raises(ImubenchError, match="official copy of toy is whole, but") as failure:
        fetch("toy", server.source)
    assert not cached.exists()
    offered = re.search(r"dataset\.toy\.source\.digest=(\w+)", str(failure.value))[1]
    assert fetch("toy", server.source | {"digest": offered}).read_bytes() == ALTERED


@pytest.mark.parametrize("pinned", [b"1\n2\n", b"1\r\n2\r\n"])
@pytest.mark.parametrize("found", [b"1\n2\n", b"1\r\n2\r\n", b"1\r\n2\n"])
def test_a_digest_survives_changed_line_endings(server, pinned, found):
    server.answers = [zipped({"raw/a.txt": found})]
    assert (
        digest(fetch("toy", server.source | pinning(pinned)), SOURCE["files"])
        == pinning(b"1\n2\n")["digest"]
    )


def test_a_digest_of_mixed_endings_still_fits_those_bytes(server):
    server.answers = [zipped({"raw/a.txt": b"1\r\n2\n"})]
    assert fetch("toy", server.source | pinning(b"1\r\n2\n")).exists()


def test_binary_files_have_no_line_endings(server):
    server.answers = [zipped({"raw/a.txt": b"\0\r\n"})]
    with pytest.raises(ImubenchError, match="have digest"):
        fetch("toy", server.source | pinning(b"\0\n"))


def test_datasets_may_share_an_archive(server, cached):
    assert fetch("toy", server.source) == fetch("other", server.source | {"archive": "toy"})
    assert len(server.asked) == 1


def test_a_new_digest_is_checked_afresh(server):
    fetch("toy", server.source)
    with pytest.raises(ImubenchError, match="have digest"):
        fetch("toy", SOURCE | {"digest": "0" * 64})


def test_jobs_may_fetch_at_once(server):
    with ThreadPoolExecutor(4) as jobs:
        assert set(jobs.map(lambda _: fetch("toy", server.source).read_bytes(), range(8))) == {GOOD}


def test_an_archive_saved_by_hand_may_nest_and_hold_more(cached):
    inner = {"top/raw/a.txt": b"1 2 3", "top/notes.md": b"", "__MACOSX/raw/b.txt": b""}
    cached.parent.mkdir()
    cached.write_bytes(zipped({"inner.zip": zipped(inner)}))
    assert dict(members(fetch("toy", SOURCE), SOURCE["files"])) == {"raw/a.txt": b"1 2 3"}


def test_a_mistyped_key_gets_a_suggestion():
    with pytest.raises(ImubenchError, match="Did you mean 'digest'"):
        fetch("toy", {"files": [], "digets": ""})


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"sha256": "0"}, "SHA-256"), ({"file": "x"}, "lacks x"), ({"package": "absent"}, "missing")],
)
def test_a_wrong_packaged_file_is_refused(packaged, change, cause):
    with pytest.raises(ImubenchError, match=cause):
        packaged_file(**packaged | change)


def test_a_pickle_may_name_only_allowed_classes():
    with pytest.raises(ImubenchError, match=r"builtins\.print"):
        unpickle(io.BytesIO(pickle.dumps(print)))
