"""The marks of what the analyst forced, banned and added."""

from collections.abc import Mapping, Sequence

import numpy as np

from planner.core.geometry import Floats
from planner.core.scenario.candidates import key_of
from planner.core.showing import layers as look
from planner.core.showing.layers import Feature, Layer, Style


def marks_of(
    made: Sequence[tuple[Sequence[str], str, str]], xy: Mapping[str, Floats], added: Mapping[str, str], noun: str
) -> list[Layer]:
    """Of choices, each as its ids, kind and words, and of the places `added`, by id. Two layers of links first."""

    def marks(wanted: str, places: int) -> list[Feature]:
        return [
            Feature(np.array([xy[place] for place in ids]), [words], key=key_of(ids))
            for ids, kind, words in made
            if (kind, len(ids)) == (wanted, places)
        ]

    new = [Feature(xy[place][None], [name], name, 5, key=key_of([place])) for place, name in added.items()]
    return [
        Layer("Link forced by you", Style("line", look.PINNED, 11), marks("force", 2)),
        Layer("Link banned by you", Style("line", look.PINNED, 2.5, dashed=True), marks("ban", 2)),
        Layer("Station forced by you", Style("diamond", look.WHITE, 24, look.PINNED), marks("force", 1)),
        Layer("Station banned by you", Style("x", look.PINNED, 22), marks("ban", 1)),
        Layer(f"{noun} added by you", Style("star", look.PINNED, 13), new),
    ]
