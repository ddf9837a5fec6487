"""Which claims survive other values of m_max and the other construction of the subspaces."""

from collections import defaultdict

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims import Judgement, judge
from ssc_cli.report.markdown import Source
from ssc_cli.report.verdicts import Verdict, signed

# study: (its name in the report, its experiment, claims about curves, claims about CCR)
_STUDIES = {
    "synth-m-max-equiangular": ("equiangular", "synth", (2, 3, 4, 5, 6), (7, 8)),
    "synth-m-max-intersecting": ("intersecting", "synth", (2, 3, 4, 5, 6), (7, 8)),
    "yaleb-m-max": ("faces", "yaleb", (9,), (10,)),
}


def section(studies: dict[str, Source], main: list[Judgement]) -> list[str]:
    curve_rows, ccr_rows, figures = [], [], []
    seen: dict[int, set[Verdict]] = defaultdict(set)
    for study, (label, experiment, curve_claims, ccr_claims) in _STUDIES.items():
        if study not in studies or f"{experiment}_m_max" not in (tables := studies[study].tables):
            continue
        for each in judge(tables, curve_claims):
            seen[each.claim.number].add(each.verdict)
            fails = ". ".join(f"{f.part.quantity}: {f.where(-1)}" for f in each.findings if f.count(-1))
            curve_rows.append({"claim": each.claim.number, "data": label, "verdict": each.verdict, "fails at": fails})
        for number in ccr_claims:
            row: dict[str, object] = {"claim": number, "data": label}
            for m_max, trials in tables[f"{experiment}_m_max"].groupby("m_max"):
                (each,) = judge({f"{experiment}_ccr": trials}, (number,))
                seen[number].add(each.verdict)
                effect = each.findings[0].cells["mean"]
                row[f"m_max {m_max}"] = (
                    f"{each.verdict} ({signed(round(effect.mean(), 3))})" if len(effect) else each.verdict
                )
            ccr_rows.append(row)
        figures += [f"### {label.capitalize()}", *studies[study].figures(f"{experiment}_m_max", 11, 15)]
    if not seen:
        return []
    for each in main:
        if each.claim.number in seen:
            seen[each.claim.number].add(each.verdict)
    return [
        "## Does it depend on our choices?",
        "The paper states neither `m_max` nor how its subspaces were built. Here the same rule judges the claims "
        "again with longer pursuits, under both constructions and on the faces.",
        _survivors(seen),
        "Claims about the curves, followed for more iterations:",
        markdown.table(pd.DataFrame(curve_rows).sort_values("claim", kind="stable")),
        "Claims about CCR, with the mean lead of the method that the claim favours:",
        markdown.table(pd.DataFrame(ccr_rows).sort_values("claim", kind="stable")),
        *figures,
    ]


def _survivors(seen: dict[int, set[Verdict]]) -> str:
    groups = defaultdict(list)
    for number, verdicts in sorted(seen.items()):
        ran = verdicts - {Verdict.NOT_RUN}
        if ran & {Verdict.MIXED, Verdict.CONTRADICTED}:
            groups["Fail somewhere"].append(number)
        elif ran:
            groups[
                "Survive every choice" if ran == {Verdict.SUPPORTED} else "Never fail, but are not always shown"
            ].append(number)
    return "\n".join(
        f"- **{name}:** {', '.join(map(str, numbers))}." for name, numbers in sorted(groups.items(), reverse=True)
    )
