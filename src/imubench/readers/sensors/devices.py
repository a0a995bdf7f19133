"""The names of several devices in one table, and choosing among them."""

import re
from collections.abc import Sequence

from imubench.readers.vocabulary import BODY_PART, slug

_SENSOR_WORDS = re.compile(r"(lin(ear)?_?)?acc(el[a-z]*)?|gyr(o(scope)?)?|grav(ity)?")
_PLACES = {"left", "right", "arm", "leg", "hand", "knee", "shoe"}


def device_names(stems: Sequence[str]) -> list[str]:
    """What tells apart the names of one kind of sensor: `l_acc` and `r_acc` give l and r."""
    words = [re.findall(r"[^\W_]+", _SENSOR_WORDS.sub(" ", stem)) for stem in stems]
    if not any(map(any, words)) or len(set(map(tuple, words))) < len(words):
        return [placement_name(str(number)) for number in range(1, len(stems) + 1)]
    words = [[part for word in own for part in _letter_and_number(word)] for own in words]
    shared = {w for w in set.intersection(*map(set, words)) - _PLACES if not BODY_PART.match(w)}
    return [placement_name(" ".join(word for word in own if word not in shared)) for own in words]


def placement_name(name: str) -> str:
    """A name that can stand before a channel's, and that YAML does not take for a number."""
    name = slug(name)
    return f"sensor_{name}" if name[:1].isdigit() else name


def matching(wanted: str, names: Sequence[str]) -> list[str]:
    """The names that equal `wanted`, or else hold it as words, or else hold it at all."""
    wanted = slug(wanted)
    tests = (
        lambda name: name == wanted,
        lambda name: f"_{wanted}_" in f"_{name}_",
        lambda name: wanted.replace("_", "") in name.replace("_", ""),
    )
    found = ([name for name in names if test(slug(name))] for test in tests)
    return next(filter(None, found), [])


def _letter_and_number(word: str) -> list[str]:
    """ax1 and gx1 have the stems a1 and g1, of which only the number names the device."""
    return [word[0], word[1:]] if re.fullmatch(r"[agw]\d+", word) else [word]
