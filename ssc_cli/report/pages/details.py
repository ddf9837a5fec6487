"""DETAILS.md: the rule, and every claim's effect sizes and cases."""

from collections.abc import Iterator

from ssc_cli.report.claims.rule import RULE, Verdict
from ssc_cli.report.pages import guarantees, theorem
from ssc_cli.report.pages.findings import findings
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Picture, Studies


def blocks(run: ResultFolder, studies: Studies, picture: Picture) -> Iterator[str]:
    yield from ["# The evidence in detail", "[The report](REPORT.md) has the main findings, and explains the terms."]
    yield from findings(run, studies)
    yield from ["## The rule", RULE, "## Each claim"]
    for name, each in run.judgements.items():
        if each.verdict == Verdict.NOT_RUN:
            continue
        figures = f" (Fig. {each.claim.figures})" if each.claim.figures else ""
        yield f"**{each.claim.number}. {each.claim.statement}**{figures} *{each.verdict.capitalize()}.*"
        yield "\n".join(finding.in_full() for finding in each.findings)
        if name in studies.tuned:
            yield f"With `m_max` tuned by cross-validation: *{studies.tuned[name].verdict}.*"
            yield "\n".join(finding.in_full() for finding in studies.tuned[name].findings)
    yield from studies.details(picture)
    yield from guarantees.details(run)
    yield from theorem.details(run)
