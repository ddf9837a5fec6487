"""Warnings about what a plug-in's method did that could skew a comparison. Each coding counts the points affected."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ssc_cli.core.coding.pursuit.coders import MP
from ssc_cli.errors import first_few

DEFAULT_M_MAX = int(MP.settings["m_max"].default or 0)
_WORTH_A_WORD = {"uncoded": 0.01}  # of the points. Any other counts from a single point.
_WARNINGS = {
    "diagonal": "{who} lets a point code itself. That diagonal was dropped, since a point is not its own neighbour.",
    "cut": (
        f"{{who}} has a stopping rule of its own, but the default m_max of {DEFAULT_M_MAX} cut {{points}} short. To "
        "let the rule decide, give it a higher m_max in method_settings."
    ),
    "emptied": (
        "{who} selects more neighbours in its first round than m_max allows, so {points} get none. A graph that this "
        "leaves empty has no score. Give it a higher m_max in method_settings."
    ),
    "repeated": (
        "{who} yields rows again in later rounds. They count against m_max each time, which cut {points} short. A "
        "round should yield only its new rows."
    ),
    "diverged": "{who} diverges: for {points}, its residual grew to many times the point's length.",
    "unpicked": (
        "For {points}, the code of {who} uses rows that it never selected. So m_max does not bound its graph, and "
        "p_correct and sdp do not describe it."
    ),
    "uncoded": "{who} gives {points} no coefficient, and subspace_error and sdp count those as faultless.",
}


def warnings(method: str, by_setting: Mapping[str, Counter[str]]) -> Iterator[str]:
    """One for each kind, which names the settings that it is about. The method as configured has the name ''."""
    for kind, warning in _WARNINGS.items():
        affected = {setting: counts for setting, counts in by_setting.items() if _shows(kind, counts)}
        if not affected:
            continue
        total = sum(affected.values(), Counter())
        settings = [f"at {setting}" if setting else "as configured" for setting in affected]
        who = f"{method} ({first_few(settings, 8, '; ')})" if any(by_setting) else method
        yield warning.format(who=who, points=f"{100 * total[kind] / total['coded']:.3g}% of the points")


def _shows(kind: str, counts: Counter[str]) -> bool:
    if kind == "cut" and not counts["returned"]:  # Without a rule of its own, a pursuit needs the cap.
        return False
    return counts[kind] > _WORTH_A_WORD.get(kind, 0) * counts["coded"]
