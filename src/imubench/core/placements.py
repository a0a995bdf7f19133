"""Channel names. With several sensors on one body they are `<placement>.<name>`: `thigh.acc_x`.

Planning uses these too, so nothing here imports NumPy.
"""

from collections.abc import Iterable, Sequence

ACC = ("acc_x", "acc_y", "acc_z")  # m/s², with gravity
LIN_ACC = ("lin_acc_x", "lin_acc_y", "lin_acc_z")  # m/s², without gravity
GYRO = ("gyro_x", "gyro_y", "gyro_z")  # rad/s


def placed(placement: str, names: Iterable[str]) -> tuple[str, ...]:
    """These channels at a placement. The placement "" leaves them as they are."""
    return tuple(f"{placement}.{name}" if placement else name for name in names)


def bare(name: str) -> str:
    """A channel or sensor without its placement: `thigh.acc_x` and `acc_x` give `acc_x`."""
    return name.rpartition(".")[2]


def placements(channels: Sequence[str]) -> tuple[str, ...]:
    """The places that hold an inertial sensor, in order of appearance; none for plain names."""
    inertial = (name for name in channels if bare(name) in ACC + LIN_ACC + GYRO)
    return tuple(filter(None, dict.fromkeys(name.rpartition(".")[0] for name in inertial)))


def by_placement(channels: Sequence[str]) -> dict[str, list[int]]:
    """The rows of each placement. Channels that have none are under ""."""
    known = placements(channels)
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(channels):
        prefix = name.rpartition(".")[0]
        rows.setdefault(prefix if prefix in known else "", []).append(row)
    return rows


def triads(channels: Sequence[str]) -> dict[str, list[int]]:
    """The rows of each sensor whose three axes are all present, by name: acc, lin_acc, gyro.

    With placements the names are `thigh.acc` and so on, one placement after another.
    """
    found = (
        placed(placement, axes)
        for placement in by_placement(channels)
        for axes in (ACC, LIN_ACC, GYRO)
    )
    return {
        axes[0].removesuffix("_x"): [channels.index(axis) for axis in axes]
        for axes in found
        if set(axes) <= set(channels)
    }


def triads_by_placement(channels: Sequence[str]) -> dict[str, dict[str, list[int]]]:
    """`triads` in two levels, as in `found["thigh"]["acc"]`. Plain names are under ""."""
    found: dict[str, dict[str, list[int]]] = {name: {} for name in placements(channels) or [""]}
    for name, rows in triads(channels).items():
        placement, _, sensor = name.rpartition(".")
        found.setdefault(placement, {})[sensor] = rows
    return found
