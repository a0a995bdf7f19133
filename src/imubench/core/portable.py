"""The mark of objects that an exported bundle may hold."""


class Portable:
    """A frozen dataclass that a bundle stores field by field, without pickle.

    Fields are None, bool, int, float, str, bytes, NumPy arrays, other portable objects, and
    tuples, lists or string-keyed dicts of these. Using one never imports PyTorch.
    """
