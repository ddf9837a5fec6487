"""The paper's sixteen figures. catalogue.py has their captions, and names the function that draws each."""

_RESIDUALS = ("r_par", "r_perp")
_DEVIATION = ("aod_deg", "p_correct")

SEPARATED = (0.0, 0.5)  # the affinities that the paper calls small to medium

# the CSV; the example, the affinity or the range of affinities; and the metrics
FIGURES = {
    "Fig. 1": ("illustrations", 1, ()),
    "Fig. 2": ("illustrations", 2, ()),
    "Fig. 3": ("illustrations", 3, ()),
    "Fig. 4": ("lemma_bounds", None, ("low", "high")),
    "Fig. 5": ("lemma_pair", None, ("inner_product",)),
    "Fig. 6": ("synth_iterations", 0.02, _RESIDUALS),
    "Fig. 7": ("synth_iterations", 0.5, _RESIDUALS),
    "Fig. 8": ("synth_iterations", 0.86, _RESIDUALS),
    "Fig. 9": ("synth_iterations", 0.02, _DEVIATION),
    "Fig. 10": ("synth_iterations", 0.5, _DEVIATION),
    "Fig. 11": ("synth_iterations", 0.86, _DEVIATION),
    "Fig. 12": ("synth_ccr", None, ("ccr",)),
    "Fig. 13": ("synth_ccr", SEPARATED, ("ccr",)),
    "Fig. 14": ("yaleb_iterations", None, _RESIDUALS),
    "Fig. 15": ("yaleb_iterations", None, _DEVIATION),
    "Fig. 16": ("yaleb_ccr", None, ("ccr",)),
}
PAPER_AFFINITIES = (0.02, 0.5, 0.86)
PAPER_SUBJECTS = (3, 4, 5)
_NUMBERS: dict[object, int] = {shown: int(name.removeprefix("Fig. ")) for name, shown in FIGURES.items()}


def number(table: str, cell: object, *measures: str) -> int:
    """0 if the paper has no such figure."""
    return _NUMBERS.get((table, cell, measures), 0)
