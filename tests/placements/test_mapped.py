import numpy as np
import pytest

from imubench.core import mapped


@pytest.mark.parametrize("mode", [None, "r", "c"])
def test_rows_are_copied_whatever_holds_them(tmp_path, monkeypatch, mode):
    monkeypatch.setattr(mapped, "CHUNK_BYTES", 50)
    expected, rows = np.arange(60, dtype=np.float32).reshape(10, 2, 3), np.array([9, 0, 3, 3, 4])
    np.save(tmp_path / "rows.npy", expected)
    array = np.asarray(np.load(tmp_path / "rows.npy", mmap_mode=mode))
    if mode != "r":  # a change that only memory holds must survive
        array[3] = expected[3] = -1
    copy = mapped.copy_rows(array, rows)
    np.testing.assert_array_equal(copy, expected[rows])
    assert copy.flags.writeable and not np.shares_memory(copy, array)
