"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import io
import re
from collections.abc import Iterator

from imubench.readers import limits
from imubench.readers.files.sources import Source

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY_SCRIPTS = ["gb18030", "cp932", "cp949", "cp1251", "cp1253", "cp1252"]


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A file can be plain ASCII for megabytes before its first Windows accent."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("imubench.western", _as_western)


def detect(source: Source, stated: str | None) -> tuple[str, list[str]]:
    """The encoding, and a note if it is a guess."""
    with source.open() as stream:
        start = stream.read(65536)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding, []
    if stated and not start.startswith(codecs.BOM_UTF8):
        return stated, []
    even, odd = start[0:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(start[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le", []
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    if 2 * text.count("\ufffd") > len(re.findall(r"[^\x00-\x7f]", text)):  # not just a stray byte
        encoding = _legacy(start)
        return encoding, [f"The text is not UTF-8: read as {encoding} (--encoding changes this)."]
    return "utf-8", []


def _legacy(start: bytes) -> str:
    words = re.findall(rb"[\x80-\xff]{4,}", start)
    if not words:  # lone accents, or the ² and ° of units
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:200]), cp_isolation=_LEGACY_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def blocks(source: Source, encoding: str) -> Iterator[str]:
    """Whole lines ending in a line feed, about a megabyte at a time; the last may lack it."""
    with source.open() as stream:
        text = io.TextIOWrapper(stream, encoding, errors="imubench.western")
        while block := text.read(limits.LINE_CHARACTERS):
            block += text.readline(limits.LINE_CHARACTERS)
            last_line = len(block) - block.rfind("\n", 0, -1) - 1
            limits.check(source.where, "the length of a line", last_line, limits.LINE_CHARACTERS)
            yield _tidy(block)


def first_text(source: Source, stated: str | None) -> str:
    """Enough of the start to tell the format by, however long its lines are."""
    encoding = detect(source, stated)[0]
    with source.open() as stream:
        start = stream.read(2**15)
    return _tidy(start.decode(encoding, "ignore")).replace("\r\n", "\n").replace("\r", "\n")


def whole_text(source: Source, stated: str | None) -> tuple[str, list[str]]:
    encoding, notes = detect(source, stated)
    text = source.read_whole().decode(encoding, "imubench.western")
    return _tidy(text).replace("\r\n", "\n").replace("\r", "\n"), notes


def _tidy(text: str) -> str:
    # Loggers that lose power leave NULs; DOS tools end a file with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\0", "").replace("\x1a", "").replace("−", "-")
