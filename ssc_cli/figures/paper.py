"""The paper's sixteen figures. catalogue.py has their captions, and names the function that draws each."""

_RESIDUALS = ("r_par", "r_perp")
_DEVIATION = ("aod_deg", "p_correct")

# the CSV, the cell, and the measures
FIGURES = {
    "Fig. 1": ("illustrations", "example 1", ()),
    "Fig. 2": ("illustrations", "example 2", ()),
    "Fig. 3": ("illustrations", "example 3", ()),
    "Fig. 4": ("lemma_bounds", "", ("low", "high")),
    "Fig. 5": ("lemma_pair", "", ("inner_product",)),
    "Fig. 6": ("synth_iterations", "ρ = 0.02", _RESIDUALS),
    "Fig. 7": ("synth_iterations", "ρ = 0.5", _RESIDUALS),
    "Fig. 8": ("synth_iterations", "ρ = 0.86", _RESIDUALS),
    "Fig. 9": ("synth_iterations", "ρ = 0.02", _DEVIATION),
    "Fig. 10": ("synth_iterations", "ρ = 0.5", _DEVIATION),
    "Fig. 11": ("synth_iterations", "ρ = 0.86", _DEVIATION),
    "Fig. 12": ("synth_ccr", "", ("ccr",)),
    "Fig. 13": ("synth_ccr", "ρ ≤ 0.5", ("ccr",)),
    "Fig. 14": ("yaleb_iterations", "", _RESIDUALS),
    "Fig. 15": ("yaleb_iterations", "", _DEVIATION),
    "Fig. 16": ("yaleb_ccr", "", ("ccr",)),
}
PAPER_AFFINITIES = (0.02, 0.5, 0.86)
PAPER_SUBJECTS = (3, 4, 5)
_NUMBERS = {shown: int(name.removeprefix("Fig. ")) for name, shown in FIGURES.items()}


def number(table: str, cell: str, *measures: str) -> int:
    """0 if the paper has no such figure."""
    return _NUMBERS.get((table, cell, measures), 0)
