"""DETAILS.md: the rule, and every claim's effect sizes and cells."""

from ssc_cli.report import markdown
from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import RULE, Call, Finding, Verdict
from ssc_cli.report.claims.sensitivity import Variation, verdicts_by_change
from ssc_cli.report.markdown import escape
from ssc_cli.report.pages import elsewhere, theorem, tuned
from ssc_cli.report.studies import Studies, study_table
from ssc_cli.report.summaries import by_method


def blocks(evidence: Evidence, studies: Studies, maps_of_winners: list[str]) -> list[str]:
    opening = ["# The evidence in detail", "[The report](REPORT.md) has the findings, and explains the terms."]
    return [
        *opening,
        "## The rule",
        RULE,
        *_each_claim(evidence),
        *tuned.details(evidence.sweeps),
        *maps_of_winners,
        *elsewhere.details(evidence.elsewhere),
        *_equal_length(evidence, studies),
        *_choices(evidence.variations),
        *theorem.details(evidence.tables),
    ]


def _each_claim(evidence: Evidence) -> list[str]:
    found = ["## Each claim"]
    for name, each in evidence.judgements.items():
        if each.verdict == Verdict.NOT_RUN:
            continue
        figures = f" (Fig. {each.claim.figures})" if each.claim.figures else ""
        found.append(f"**{each.claim.number}. {each.claim.statement}**{figures} *{each.verdict.capitalize()}.*")
        found.append(_describe(each.findings))
        if name in evidence.tuned:
            at_best = evidence.tuned[name]
            found += [f"With each method at its best `m_max`: *{at_best.verdict}.*", _describe(at_best.findings)]
    return found


def _equal_length(evidence: Evidence, studies: Studies) -> list[str]:
    found = []
    findings = evidence.equal_length + evidence.by_tau
    if findings:
        found += [
            "## At equal residual length",
            "OMP shortens the residual faster, and a shorter residual has a larger AoD. The first lines read MP's mean "
            "curve at the length that OMP has reached after m picks. The lines with τ stop every point at that length. "
            "A cell *holds* where MP is ahead and *fails* where OMP is. Each group has a 5% risk of its own.",
            _describe(findings),
        ]
    table = study_table(studies, "synth-tau", "synth_tau")
    if table is not None:
        picks = table.groupby(["tau", "method", "trial"], sort=False)["picks"].mean().reset_index()
        found.append("Picks needed, over all affinities and noise levels:")
        found.append(markdown.table(by_method(picks, ["tau"], "picks", 1)))
    return found


def _describe(findings: list[Finding]) -> str:
    lines = []
    for finding in findings:
        line = f"- {escape(finding.effect())}."
        counts = [f"{call} {finding.count(call)}" for call in Call if finding.count(call)]
        lines.append(f"{line} Cells: {', '.join(counts)}." if counts else line)
        for call in (Call.HOLDS, Call.FAILS):
            if finding.count(call):
                lines.append(f"  - {call.capitalize()}: {escape(finding.where(call))}.")
    return "\n".join(lines)


def _choices(variations: list[Variation]) -> list[str]:
    found = []
    for variation in variations:
        failing = [each for each in variation.judgements.values() if each.count(Call.FAILS)]
        if failing and len(variation.changes) == 1:
            lines = [
                f"Claim {each.claim.number} is {each.verdict}. It fails within {escape(each.span(Call.FAILS))}."
                for each in failing
            ]
            found += [f"**With {variation.changes[0]}**", markdown.bullets(lines)]
    both = verdicts_by_change(variations, 2)
    if len(both):
        found += ["With two choices changed at once:", markdown.table(both)]
    return ["## Under other choices", *found] if found else []
