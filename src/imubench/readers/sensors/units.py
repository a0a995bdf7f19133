"""Units and the presence of gravity: from an option, else the header, else the values."""

import math

import numpy as np

from imubench.core.errors import ImubenchError, unknown
from imubench.core.recording import GRAVITY
from imubench.readers.errors import UnknownUnit
from imubench.readers.options import ReadOptions
from imubench.readers.sensors.streams import Stream
from imubench.readers.vocabulary import SCALES, unit_in

_ENOUGH = 200_000  # samples to judge by
_AVERAGE_S = 3  # movement averages out over this time, and gravity does not
_FASTEST_RAD_S = 40  # common gyroscopes saturate at 2000 deg/s, or 35 rad/s
_IMPOSSIBLE = {"acc": 500 * GRAVITY, "gyro": 400}


def settle_acceleration(stream: Stream, options: ReadOptions, where: str) -> None:
    """Bring the stream to m/s², and name it acc or lin_acc."""
    name = f"{where}: '{stream.columns[0]}'"
    level, size, steady = _magnitudes(stream)
    _refuse_alternation(stream, size, where)
    shown = next((u for u in ("m/s^2", "g", "mg") if _is_gravity(level, size, steady, u)), None)
    if stream.sensor is None and not shown:
        raise ImubenchError(
            f"{name} could be acceleration or rotation: neither the header nor the file's name "
            "says, and the values show no gravity. Give --sensor acc, lin_acc or gyro."
        )
    if options.acc_unit:
        stream.unit, stream.unit_basis = _option(options.acc_unit, "acc"), "from --acc-unit"
    elif stream.unit is None:
        if not shown or options.gravity == "removed":
            raise UnknownUnit(
                f"{name} states no unit, and its values (typically {size:.3g}) show no gravity to "
                "tell it by. Give --acc-unit: g, m/s2, mg, or the m/s2 in one count."
            )
        stream.unit, stream.unit_basis = shown, "from the values"
    elif shown and shown != stream.unit and stream.unit in ("m/s^2", "g", "mg"):
        too_large = SCALES["acc"][stream.unit] > SCALES["acc"][shown]
        if too_large or stream.sensor != "lin_acc":
            raise ImubenchError(
                f"{name} should be in {stream.unit} ({stream.unit_basis}), but its values "
                f"(typically {size:.3g}) look like {shown}. Say which with --acc-unit."
            )
    scale = _convert(stream, "acc", name)
    if options.flip_acc != (stream.sign < 0):
        stream.values *= -1
    if stream.sensor != "gravity":
        level_g, size_g = level * scale / GRAVITY, size * scale / GRAVITY
        present, stream.gravity_basis = _gravity(stream.sensor, options, level_g, size_g, steady)
        if present is None:
            raise ImubenchError(
                f"{name} moves too hard to tell whether it includes gravity. "
                "Give --gravity included or --gravity removed."
            )
        stream.sensor = "acc" if present else "lin_acc"


def _gravity(
    sensor: str | None, options: ReadOptions, level_g: float, size_g: float, steady: bool
) -> tuple[bool | None, str]:
    """Whether gravity is present (None if that cannot be told), and what says so."""
    plainly = abs(level_g - 1) < 0.2 and abs(size_g - 1) < 0.3
    if sensor == "lin_acc" and not plainly:
        return False, "from its name"
    if options.gravity:
        return options.gravity == "included", "from --gravity"
    if sensor == "lin_acc":  # as in ROS, where "linear" only means "not angular"
        return True, "from the values, despite its name"
    # A swinging arm averages gravity down to a third of itself, but never shortens the vector.
    if size_g > 0.7 and (level_g > 0.32 or (steady and abs(size_g - 1) < 0.15)):
        return True, "from the values"
    return False if size_g <= 0.7 or level_g < 0.22 else None, "from the values"


def settle_rotation(
    stream: Stream, acceleration: Stream | None, options: ReadOptions, where: str
) -> None:
    """Bring the stream to rad/s. `acceleration` is the same movement, already in m/s²."""
    name = f"{where}: '{stream.columns[0]}'"
    peak = float(np.quantile(np.abs(_thinned(stream.values)).max(axis=0), 0.99))
    if options.gyro_unit:
        stream.unit, stream.unit_basis = _option(options.gyro_unit, "gyro"), "from --gyro-unit"
    elif stream.unit is None:
        stream.unit, stream.unit_basis = (
            _rotation_unit(stream, acceleration, peak),
            "from the values",
        )
        if stream.unit is None:
            raise UnknownUnit(
                f"{name} states no unit, and its values (up to {peak:.3g}) do not tell it. "
                "Give --gyro-unit: rad/s, deg/s, or the rad/s in one count."
            )
    elif stream.unit == "rad/s" and peak > _FASTEST_RAD_S:
        raise ImubenchError(
            f"{name} should be in rad/s ({stream.unit_basis}), but its values (up to {peak:.3g}) "
            "look like deg/s. Say which with --gyro-unit."
        )
    _convert(stream, "gyro", name)


def _rotation_unit(stream: Stream, acceleration: Stream | None, peak: float) -> str | None:
    """A body turns by under 2 rad/s for each m/s² that it shakes; deg/s are 57 times more."""
    if peak > 2500:
        return None
    if peak > _FASTEST_RAD_S:
        return "deg/s"
    if peak < 0.05:
        return "rad/s"
    if acceleration is None:
        return None
    turning, shaking = (
        np.linalg.norm(_thinned(s.values).std(axis=1)) for s in (stream, acceleration)
    )
    if turning < 2 * shaking and peak < 20:
        return "rad/s"
    return "deg/s" if turning > 5 * shaking and peak > 12 else None


def _option(given: str, kind: str) -> str:
    if unit := unit_in(f"({given})", kind):
        return unit
    try:
        if 0 < float(given) < math.inf:
            return str(given)
    except ValueError:
        pass
    raise unknown(f"--{kind}-unit", given, SCALES[kind])


def _convert(stream: Stream, kind: str, name: str) -> float:
    assert stream.unit
    if " and " in stream.unit:
        raise ImubenchError(f"{name} and its other axes are in {stream.unit}. Give them one unit.")
    scale = SCALES[kind].get(stream.unit) or float(stream.unit)
    extreme = max(float(stream.values.max()), -float(stream.values.min()))
    if extreme * scale > _IMPOSSIBLE[kind]:
        at = stream.time[np.abs(stream.values).max(axis=0).argmax()] - stream.time[0]
        raise ImubenchError(
            f"{name} or another axis reaches {extreme:.6g} {stream.unit} after {at:.6g} s, which "
            f"no body does. Mend that value, or give the right --{kind}-unit."
        )
    stream.values *= np.float32(scale)
    stream.in_si_units = True
    return scale


def _thinned(values: np.ndarray) -> np.ndarray:
    return values[:, :: 1 + values.shape[1] // _ENOUGH].astype(np.float64)


def _magnitudes(stream: Stream) -> tuple[float, float, bool]:
    """The typical length of the averaged and of the raw vector, and whether that is steady."""
    values = _thinned(stream.values)
    width = max(8, round(_AVERAGE_S * stream.rate * values.shape[1] / len(stream.time)))
    values = values[:, values.any(axis=0)]  # rows of zeros stand for "no reading yet"
    if not values.size:
        return 0.0, 0.0, False
    width = min(width, values.shape[1])
    averages = values[:, : values.shape[1] // width * width].reshape(3, -1, width).mean(axis=2)
    low, size, high = np.quantile(np.linalg.norm(values, axis=0), [0.25, 0.5, 0.75])
    return float(np.median(np.linalg.norm(averages, axis=0))), size, high - low < 0.15 * size


def _is_gravity(level: float, size: float, steady: bool, unit: str) -> bool:
    one_g = GRAVITY / SCALES["acc"][unit]
    persists = 0.8 < size / one_g < 2.6 and level > max(0.42 * one_g, 0.38 * size)
    return persists or (steady and abs(size / one_g - 1) < 0.15)


def _refuse_alternation(stream: Stream, size: float, where: str) -> None:
    """Rows that resemble the one before last, and not the last, come from two devices."""
    values = stream.values[:, :_ENOUGH].astype(np.float64)
    if values.shape[1] < 40 or stream.rate < 15:
        return
    last, before_last = (
        np.median(np.linalg.norm(values[:, lag:] - values[:, :-lag], axis=0)) for lag in (1, 2)
    )
    if last > max(0.2 * size, 3 * before_last):
        raise ImubenchError(
            f"{where}: the rows alternate between two signals, as from two devices. Name the "
            "column that tells them apart with --columns device=NAME, and choose with --device."
        )
