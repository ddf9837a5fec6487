"""The report's own two figures: where the claims hold, at our defaults and under other choices."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import pandas as pd

from ssc_cli.figures.captions import cell_name
from ssc_cli.figures.style import render
from ssc_cli.figures.verdicts import verdict_map
from ssc_cli.report.claims.rule import Finding
from ssc_cli.report.claims.sensitivity import Variation
from ssc_cli.report.claims.statements import Judgement

_AXES = {"m": "iteration m", "snr_db": "SNR (dB)", "subjects": "subjects", "m_max": "m_max", "epsilon": "ε"}


def _draw(title: str, strips: Iterable[tuple[str, str, Finding]]) -> bytes | None:
    """A strip is (its data's name, its row's name, its cells). Strips with the same axes share a section."""
    sections = defaultdict(list)
    for data, row, finding in strips:
        cells = finding.cells
        if len(cells):
            *blocks, x = (key for key in finding.part.keys if key != "method")
            sections[data + _AXES[x]].append(
                cells.assign(
                    row=row + ", " + cells["method"] if "method" in cells else row,
                    block=[cell_name(blocks, values) for values in cells[blocks].to_numpy()],
                    x=cells[x],
                )
            )
    drawn = {name: pd.concat(parts, ignore_index=True) for name, parts in sections.items()}
    return render(partial(verdict_map, sections=drawn), title) if drawn else None


def claims_map(judgements: list[Judgement]) -> bytes | None:
    strips = (
        ("faces: " * ("subjects" in finding.part.keys), f"{each.claim.number}. {finding.part.label}", finding)
        for each in judgements
        for finding in each.findings
        if each.claim.number != 1  # It is about every sample, so one cell says as much as all.
    )
    return _draw("Where the paper's claims hold", strips)


def choices_map(variations: list[Variation]) -> bytes | None:
    strips = (
        (f"{each.data.removeprefix('many ')}: ", f"m_max {each.m_max}", judgement.findings[0])
        for each in variations
        for judgement in map(each.claim, (7, 8, 10))
        if judgement
    )
    return _draw("Where the claims about CCR hold (they favour OMP at ρ near 0.86, and MP elsewhere)", strips)
