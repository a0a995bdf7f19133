"""What some recorders' files cannot say themselves. Everything else follows general rules."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from imubench.readers.files import decoding
from imubench.readers.files.records import read_records
from imubench.readers.files.sources import Source, file_source
from imubench.readers.vocabulary import fold

_APPLE_SIGN = "iOS reports acceleration with the sign opposite to Android's (--flip-acc turns it)."


@dataclass(frozen=True)
class Recorder:
    """`sign` is a pattern for the title rows and the sorted column names, without case or spaces.

    `units` are by sensor, and `sensors` by the sensor that a file is named after.
    """

    name: str = ""
    sign: str = ""
    units: dict[str, str] = field(default_factory=dict)
    sensors: dict[str, str] = field(default_factory=dict)
    note: str = ""


_SI = {"acc": "m/s^2", "lin_acc": "m/s^2", "gravity": "m/s^2", "gyro": "rad/s"}
SENSOR_LOGGER = Recorder(
    "Sensor Logger", r"^secondselapsed,time,x,y,z$", _SI, {"accelerometer": "lin_acc"}
)
RECORDERS = (
    SENSOR_LOGGER,
    Recorder(
        "Physics Toolbox",
        r"gfx,gfy,gfz|(^|,)at,ax,ay,az|^(time,)wx,wy,wz$",
        _SI | {"gf": "g", "a": "m/s^2"},
        {"a": "lin_acc"},
    ),
    Recorder("Xsens", r"sampletimefine", _SI | {"gyro": "deg/s", "time": "us"}),
    Recorder("ActiGraph", r"actigraph", {"acc": "g", "gyro": "deg/s"}),
    Recorder("SensorLog", r"accelerometeraccelerationx", note=_APPLE_SIGN),
)
# Xsens's wired MT units count in tenths of a millisecond and write rad/s, unlike the DOT.
_XSENS_MT = Recorder("Xsens MT", r"mt manager|mt sdk|productcode", _SI | {"time": "0.0001"})


def recognise(preamble: str, names: list[str]) -> Recorder:
    header = ",".join(sorted(re.sub("[ _]", "", fold(name)) for name in names if name))
    for recorder in (_XSENS_MT, *RECORDERS):
        if re.search(recorder.sign, f"{preamble.casefold()}\n{header}", re.MULTILINE):
            return recorder
    return Recorder()


def sensor_logger_sign(source: Source, neighbours: list[Source]) -> tuple[int, list[str]]:
    """-1 if the export's Metadata.csv says iOS and not standardised, and a note."""
    found = [
        other
        for other in neighbours
        if other.folder == source.folder and other.stem.casefold().endswith("metadata")
    ]
    beside = Path(source.folder, "Metadata.csv")
    if not found and not source.in_archive and beside.is_file():
        found = [file_source(beside)]
    if not found:
        return 1, [f"No Metadata.csv beside it, so the sign is as recorded. {_APPLE_SIGN}"]
    records = read_records(decoding.whole_text(found[0], None)[0], found[0].where)
    about = {fold(key): fold(value) for _, row in records[:1] for key, value in row.items()}
    standardised = about.get("standardisation", about.get("standardization")) in ("true", "1")
    if about.get("platform") == "ios" and not standardised:
        return -1, [
            "Metadata.csv says iOS, not standardised: acceleration turned to Android's sign."
        ]
    return 1, []
