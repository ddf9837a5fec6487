"""DETAILS.md: the rule, and every claim's effect sizes and cells."""

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import RULE, Call, Finding, Verdict
from ssc_cli.report.claims.sensitivity import Variation, verdicts_by_change
from ssc_cli.report.claims.statements import Judgement
from ssc_cli.report.markdown import Source, escape, study_table
from ssc_cli.report.summaries import by_method, theorem_summary
from ssc_cli.results.tables import Tables


def blocks(
    tables: Tables,
    judgements: list[Judgement],
    variations: list[Variation],
    fair: list[Finding],
    studies: dict[str, Source],
) -> list[str]:
    found = [
        "# The evidence in detail",
        "[The report](REPORT.md) has the findings.",
        "## The rule",
        RULE,
        "## Each claim",
    ]
    for each in (each for each in judgements if each.verdict != Verdict.NOT_RUN):
        figures = f" (Fig. {each.claim.figures})" if each.claim.figures else ""
        found += [f"**{each.claim.number}. {each.claim.statement}**{figures} *{each.verdict.capitalize()}.*"]
        found += [_describe(each.findings)]
    if fair:
        found += [
            "## At equal residual length",
            "OMP shortens the residual faster, and a shorter residual has a larger AoD. The first lines read MP's mean "
            "curve at the length that OMP has reached after m picks. The lines with τ stop every point at that length. "
            "A cell *holds* where MP is ahead and *fails* where OMP is. Each group has a 5% risk of its own.",
            _describe(fair),
        ]
    table = study_table(studies, "synth-tau", "synth_tau")
    if table is not None:
        picks = table.groupby(["tau", "method", "trial"], sort=False)["picks"].mean().reset_index()
        found += [
            "Picks needed, over all affinities and noise levels:",
            markdown.table(by_method(picks, ["tau"], "picks", 1)),
        ]
    return [*found, *_choices(variations), *_theorem(tables)]


def _describe(findings: list[Finding]) -> str:
    lines = []
    calls = (Call.HOLDS, Call.FAILS)
    for finding in findings:
        counts = ", ".join(f"{call} {finding.count(call)}" for call in Call if finding.count(call))
        lines.append(f"- {escape(finding.effect())}." + f" Cells: {counts}." * bool(counts))
        lines += [f"  - {call.capitalize()}: {escape(finding.where(call))}." for call in calls if finding.count(call)]
    return "\n".join(lines)


def _choices(variations: list[Variation]) -> list[str]:
    found = []
    for each in (each for each in variations if len(each.changes) == 1):
        failing = [judgement for judgement in each.judgements if judgement.count(Call.FAILS)]
        if failing:
            lines = [
                f"- Claim {one.claim.number} is {one.verdict}. It fails within {escape(one.extent(Call.FAILS))}."
                for one in failing
            ]
            found += [f"**With {each.changes[0]}**", "\n".join(lines)]
    both = verdicts_by_change(variations, 2)
    if len(both):
        found += ["With two choices changed at once:", markdown.table(both)]
    return ["## Under other choices", *found] if found else []


def _theorem(tables: Tables) -> list[str]:
    table = tables.get("theorem")
    if table is None:
        return []
    found = [
        "## Theorem 3.2",
        "Shares of the picks under random noise, with the affinities pooled. A pick is undecided when (9) turns on an "
        "in-radius that is only enclosed. A guarantee also needs the conditions of all earlier picks; a certificate "
        "does not.",
        markdown.table(theorem_summary(table)),
    ]
    conditions = tables.get("theorem_conditions")
    if conditions is not None:
        quiet = conditions[conditions["epsilon"] == conditions["epsilon"].min()]
        rows = []
        for (size, affinity), part in quiet.groupby(["size", "affinity"], sort=False):
            low = part["inradius_low"].mean()
            high = part["inradius_high"].mean()
            row = {"size": size, "ρ": affinity, "μ_c": part["coherence"].mean()}
            row["r_k"] = f"{low:.3f} (exact)" if low == high else f"between {low:.3f} and {high:.3f}"
            for number in (4, 5, 9):
                counts = part[f"condition_{number}"].value_counts()
                row[f"({number})"] = ", ".join(f"{status} {count}" for status, count in counts.items())
            rows.append(row)
        found += [
            "The mean geometry, and how many clusters meet the noise-free (4) and (5), and the corrected (9) at "
            f"ε = {quiet['epsilon'].iloc[0]:g}:",
            markdown.table(pd.DataFrame(rows)),
        ]
    return found
