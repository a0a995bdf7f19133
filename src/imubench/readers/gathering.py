"""Reading every table under some paths, and passing over the side files of an export."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from imubench.core.errors import ImubenchError
from imubench.readers.errors import NoMotion
from imubench.readers.files import workbooks
from imubench.readers.files.sources import Source, file_source, files_under, is_table, members
from imubench.readers.files.tables import ParquetTable, TextTable
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.recorders import SENSOR_LOGGER, sensor_logger_sign
from imubench.readers.sensors.streams import Part, read_parts
from imubench.readers.vocabulary import SIDE_FILE

OnError = Callable[[ImubenchError], None]


def gather(
    paths: Sequence[Path],
    options: ReadOptions,
    on_error: OnError,
    wanted: Callable[[Path], bool] = lambda path: True,
) -> tuple[list[Part], list[str]]:
    """The parts that were read, and the names of files that hold no movement."""
    sources, passed = [], []
    files = {file.resolve(): (file, name) for path in paths for file, name in files_under(path)}
    for file, name in files.values():
        if not wanted(file):
            continue
        if name and not is_table(name):
            passed.append(name)
            continue
        try:
            sources += [s for member in members(file_source(file, name)) for s in _sheets(member)]
        except ImubenchError as error:
            on_error(error)
    parts, motionless = [], []
    for source in sources:
        try:
            parts += _read(source, sources, options)
        except NoMotion as error:
            motionless.append((source, error))
        except ImubenchError as error:
            on_error(error)
    exports = {part.source.folder for part in parts if part.recorder is SENSOR_LOGGER}
    for source, problem in motionless:
        packed_with_data = source.in_archive and any(
            part.source.path == source.path and part.source.stem.count("/") for part in parts
        )
        is_sheet = packed_with_data and not is_table(source.name)
        expected = SIDE_FILE.search(source.stem) or source.folder in exports or is_sheet
        if expected and (parts or not source.named_by_user):
            passed.append(source.name)
        else:
            on_error(problem)
    return parts, passed


def _sheets(source: Source) -> list[Source]:
    with source.open() as stream:
        start = stream.read(4)
    if not workbooks.is_workbook(start):
        return [source]
    sheets = workbooks.sheets(source)
    if len(sheets) > 1:
        return sheets
    return [replace(sheets[0], name=source.name, where=source.where)]


def _read(source: Source, neighbours: list[Source], options: ReadOptions) -> list[Part]:
    with source.open() as stream:
        is_parquet = stream.read(4) == b"PAR1"
    table = ParquetTable(source) if is_parquet else TextTable(source, options.encoding)
    parts = read_parts(table, source, options)
    for part in parts:
        part.notes += filter(None, [part.recorder.note])
        if part.recorder is SENSOR_LOGGER and part.streams[0].sensor != "gyro":
            part.streams[0].sign, notes = sensor_logger_sign(source, neighbours)
            part.notes += notes
    return parts
