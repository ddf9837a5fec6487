"""The paper's claims by name."""

from enum import IntEnum


class Name(IntEnum):
    """A claim's name in the code, and its number in the report."""

    LEMMA = 1
    INSIDE_RESIDUAL = 2
    OUTSIDE_RESIDUAL = 3
    AOD_GROWS = 4
    SELECTION_WHEN_SEPARATED = 5
    SELECTION_WHEN_CLOSE = 6
    CCR_WHEN_SEPARATED = 7
    CCR_WHEN_CLOSE = 8
    SELECTION_ON_FACES = 9
    CCR_ON_FACES = 10
    COST = 11
    DETECTION = 12
    AOD_FORETELLS = 13
