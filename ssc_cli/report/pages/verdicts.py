"""The report's table of verdicts, with the limits of each in words."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ssc_cli.errors import counted
from ssc_cli.figures.captions import span_of
from ssc_cli.figures.style import Drawing, render
from ssc_cli.figures.verdicts import verdict_bars
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import Call, Finding, Verdict
from ssc_cli.report.claims.statements import Judgement, Judgements, judge, numbers_by_verdict
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.results.axes import AXES, size_name

_EXCUSES = {Call.CEILING: "all but perfect", Call.FLOOR: "near chance"}


def section(judgements: Judgements, tuned: Judgements) -> list[str]:
    return [
        "## Verdicts",
        "Each claim is judged over the range that the paper gives it, in many *cases*, such as one affinity, one noise "
        "level and one iteration. A difference counts only if [the rule](DETAILS.md#the-rule) finds it beyond sampling "
        "error and large enough to matter. Where both methods are all but perfect, or both are near chance, a case "
        "counts neither way.",
        markdown.table(verdict_table(judgements, tuned)),
    ]


def verdict_table(judgements: Judgements, tuned: Judgements) -> pd.DataFrame:
    rows = []
    for name, each in judgements.items():
        verdict = "supported where run" if each.holds_where_run else each.verdict.value
        if name in tuned:
            verdict += f"; when tuned, {tuned[name].verdict}"
        limits = " ".join(dict.fromkeys(_limits(each)))
        rows.append({"#": each.claim.number, "claim": each.claim.statement, "verdict": verdict, "limits": limits})
    return pd.DataFrame(rows)


def _limits(judgement: Judgement) -> Iterator[str]:
    """Where it fails, or else where it is not borne out, and how much of its range says nothing."""
    if judgement.count(Call.FAILS):
        yield from map(_failure, (each for each in judgement.findings if each.count(Call.FAILS)))
        return
    if judgement.holds_where_run:
        yield from (f"It holds for {each.part.quantity}." for each in judgement.findings if len(each.cases))
    if judgement.verdict == Verdict.PARTLY:
        for finding in judgement.findings:
            yield from _not_borne_out(finding)
    elif judgement.verdict == Verdict.SUPPORTED and judgement.count(Call.OPEN):
        yield f"We cannot tell in {judgement.count(Call.OPEN)} of its {judgement.size} cases."
    if judgement.is_mostly_excused or judgement.count(Call.FLOOR):
        excused = [f"{words} in {judgement.count(call)}" for call, words in _EXCUSES.items() if judgement.count(call)]
        yield f"Of its {judgement.size} cases, both methods are {markdown.in_prose(excused)}."


def _failure(finding: Finding) -> str:
    cases = finding.called(Call.FAILS)
    methods = list(cases["method"].unique()) if "method" in cases else []
    who = f" for {methods[0]} alone," if len(methods) == 1 else ""
    return f"It fails{who} in {counted(len(cases), 'case')}, {_spoken(cases)}."


def _spoken(cases: pd.DataFrame) -> str:
    """The range of these cases, as in 'at iterations 8 to 10, where ρ is 0.02 to 0.5 and ε is 0.7'."""
    spans = {key: span_of(cases, [key]) for key in AXES if key in cases}
    picks = spans.pop("m", "").removeprefix("m = ")
    conditions = [text.replace(" = ", " is ") for text in spans.values() if " = " in text]
    clauses = [f"with {text}" if "dB" not in text else f"at {text}" for text in spans.values() if " = " not in text]
    if picks:
        clauses.insert(0, f"at iteration{'s' if ' to ' in picks else ''} {picks}")
    if conditions:
        clauses.append(f"where {markdown.in_prose(conditions)}")
    return ", ".join(clauses)


def _not_borne_out(finding: Finding) -> Iterator[str]:
    if finding.cases.empty:
        yield f"Not run: {finding.part.quantity}."
        return
    scale = finding.part.scale
    label = finding.part.label
    settings = finding.settings()
    for call in (Call.SLIGHT, Call.LEVEL, Call.OPEN):
        chosen = settings[settings["call"] == call].drop(columns="call")
        if chosen.empty:
            continue
        if call is Call.OPEN:
            yield f"We cannot tell for {label} {_spoken(chosen)}."
            continue
        cases = finding.cases.merge(chosen)
        if "m" in cases:
            largest = (scale.show_gap or scale.show)(cases["mean"].abs().max())
            where = _spoken(chosen)
            gap = f"the gap in {label} is {scale.too_little} at most of the iterations, and {largest} at its widest"
            yield f"{where[0].upper()}{where[1:]}, {gap}."
        else:
            text = f"{label} is as claimed, but by" if call is Call.SLIGHT else f"{label} differs by"
            yield f"{text} {scale.too_little} {_spoken(chosen)}."


def drawing(judgements: Judgements) -> Drawing | None:
    ran = [each for each in judgements.values() if each.size]
    counts = {
        f"{each.claim.number}. {each.claim.topic}": {call.value: each.count(call) for call in Call} for each in ran
    }
    draw = partial(verdict_bars, counts=pd.DataFrame(counts).T)
    return partial(render, draw, "How much of each claim holds") if ran else None


def at_each_size(source: ResultFolder) -> list[str]:
    rows = []
    for size in source.sizes:
        numbers = numbers_by_verdict(list(judge(source.at_one_size(size).synthetic).values()))
        del numbers[Verdict.NOT_RUN]
        rows.append({"size": size_name(size)} | {verdict.value: ", ".join(found) for verdict, found in numbers.items()})
    if not rows:
        return []
    return ["## The verdicts at each size", "The claims are listed by number.", markdown.table(pd.DataFrame(rows))]
