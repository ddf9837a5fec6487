"""The report's table of verdicts, with the limits of each in words."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.figures.captions import where_exactly
from ssc_cli.report import markdown
from ssc_cli.report.claims.evidence import Evidence
from ssc_cli.report.claims.rule import Call, Finding, Verdict
from ssc_cli.report.claims.sensitivity import Variation, numbers_by_verdict, verdicts_by_change
from ssc_cli.report.claims.statements import Judgement, judge
from ssc_cli.report.source import Source
from ssc_cli.results.axes import size_name

_EXCUSES = {Call.CEILING: "all but perfect", Call.FLOOR: "near chance"}


def section(evidence: Evidence) -> list[str]:
    return [
        "## Verdicts",
        "Each claim is judged over the range that the paper gives it. A difference counts only if it passes "
        "[the rule](DETAILS.md#the-rule)'s tests of chance and of size. Where both methods are all but perfect, or "
        "both are near chance, the result counts neither way. “At its best” means with the number of picks that suits "
        "each method.",
        markdown.table(verdict_table(evidence)),
    ]


def verdict_table(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for name, each in evidence.judgements.items():
        verdict = each.verdict.value
        if name in evidence.tuned:
            verdict += f"; with each at its best, {evidence.tuned[name].verdict}"
        limits = " ".join(dict.fromkeys(_limits(each)))
        rows.append({"#": each.claim.number, "claim": each.claim.statement, "verdict": verdict, "limits": limits})
    return pd.DataFrame(rows)


def _limits(judgement: Judgement) -> Iterator[str]:
    """Where it fails, or else where it is not borne out, and how much of its range says nothing."""
    if judgement.count(Call.FAILS):
        yield f"Fails within {judgement.span(Call.FAILS)}."
        return
    if judgement.verdict == Verdict.PARTLY:
        for finding in judgement.findings:
            yield from _not_borne_out(finding)
    if judgement.is_mostly_excused or judgement.count(Call.FLOOR):
        excused = [f"{words} in {judgement.count(call)}" for call, words in _EXCUSES.items() if judgement.count(call)]
        yield f"Of its {judgement.size} cases, both methods are {markdown.in_prose(excused)}."


def _not_borne_out(finding: Finding) -> Iterator[str]:
    if finding.cells.empty:
        yield "Part of it was not run."
        return
    openings = {
        Call.SLIGHT: f"As claimed, but by {finding.part.scale.too_little},",
        Call.LEVEL: "No difference that counts",
        Call.OPEN: "We cannot tell",
    }
    settings = finding.settings()
    for call, opening in openings.items():
        has_call = settings["call"] == call
        if has_call.any():
            where = where_exactly(settings, list(settings.columns[:-1]), has_call)
            yield f"{opening} for {finding.part.label} at {where}."


def under_other_choices(variations: list[Variation]) -> list[str]:
    table = verdicts_by_change(variations, 1)
    if table.empty:
        return []
    return [
        "## Does it depend on our choices?",
        "The paper states neither `m_max` nor how its subspaces were built. Each row changes one choice for both "
        "methods, and lists the claims that it can touch by their verdicts. Where a study has fewer trials than the "
        "main run, it leaves more undecided.",
        markdown.table(table),
    ]


def at_each_size(source: Source) -> list[str]:
    rows = []
    for size in source.sizes:
        tables = {name: table for name, table in source.at_one_size(size).tables.items() if name.startswith("synth")}
        numbers = numbers_by_verdict(list(judge(tables).values()))
        del numbers[Verdict.NOT_RUN]
        rows.append({"size": size_name(size)} | {verdict.value: ", ".join(found) for verdict, found in numbers.items()})
    if not rows:
        return []
    return ["## The verdicts at each size", "The claims are listed by number.", markdown.table(pd.DataFrame(rows))]
