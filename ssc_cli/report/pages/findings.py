"""The findings in plain words. Every range and number in them is read from the evidence, and the README quotes them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from ssc_cli.figures.captions import plain
from ssc_cli.report.claims.rule import Call, Finding, Verdict, extent
from ssc_cli.report.claims.sensitivity import USUAL_PICKS, Variation
from ssc_cli.report.claims.statements import CURVE_KEYS, Judgement
from ssc_cli.report.summaries import wrong_of_covered
from ssc_cli.results.tables import Tables


@dataclass(frozen=True)
class Evidence:
    tables: Tables
    judgements: list[Judgement]
    variations: list[Variation]
    equal_length: list[Finding]
    by_tau: list[Finding]

    def first_part(self, number: int, data: str | None = None, m_max: int = USUAL_PICKS) -> Finding | None:
        """Of this claim in the main run, or in a variation; None if it was not run."""
        if data is None:
            found = [each for each in self.judgements if each.claim.number == number]
        else:
            chosen = (each for each in self.variations if (each.data, each.m_max) == (data, m_max))
            found = [judgement for each in chosen if (judgement := each.claim(number))]
        return found[0].findings[0] if found and len(found[0].findings[0].cells) else None


def findings(evidence: Evidence) -> list[str]:
    topics = {
        "The claims": _tally,
        "The theorem": _theorem,
        "Its reach": _reach,
        "Well-separated subspaces": _separated,
        "Close subspaces": _close,
        "Faces": _faces,
        "The paper's explanation": _mechanism,
        "At equal residual length": _equal_length,
        "Cost": _cost,
    }
    return [f"**{topic}.** {text}" for topic, write in topics.items() if (text := " ".join(write(evidence)))]


def _lead(finding: Finding, favoured: str, other: str, what: str = "clusters better") -> str:
    """Who is ahead where, for a part that predicts `favoured` to be."""
    ahead = [
        f"{name} {what} at {finding.where(call)}, by up to {finding.most(call)}"
        for name, call in ((favoured, Call.HOLDS), (other, Call.FAILS))
        if finding.count(call)
    ]
    return "; ".join(ahead) or "no lead is shown for either"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _measured(finding: Finding, key: str) -> str:
    return extent(finding.cells, [key])


def _tally(evidence: Evidence) -> Iterator[str]:
    numbers = defaultdict(list)
    for each in evidence.judgements:
        numbers[each.verdict].append(each.claim.number)
    said = [
        f"{verdict} {len(numbers[verdict])}"
        + f" (claim{'s' * (len(numbers[verdict]) > 1)} {', '.join(map(str, numbers[verdict]))})"
        * (verdict != Verdict.SUPPORTED)
        for verdict in Verdict
        if numbers[verdict]
    ]
    yield f"Of {len(evidence.judgements)}, at these settings and each within its range: {'; '.join(said)}."


def _theorem(evidence: Evidence) -> Iterator[str]:
    random = evidence.tables.get("theorem")
    if random is None:
        return
    attacks, example = (evidence.tables.get(f"theorem_{name}") for name in ("adversarial", "counterexample"))
    wrong = random["violations"].sum() + (0 if attacks is None else attacks["violations"].sum())
    stands = f"even without it {wrong:,.0f} covered picks are wrong" if wrong else "without it the theorem stands"
    yield f"Condition (9) has a spurious factor of ε, and {stands}."
    if attacks is not None:
        printed, corrected = (
            wrong_of_covered(attacks, f"guaranteed{form}", f"violations{form}") for form in ("_printed", "")
        )
        yield (
            f"Under adversarial noise, {printed} picks that the printed form covers are wrong, and {corrected} for "
            "the corrected form."
        )
    if example is not None and "condition_10" in example:
        flags = example[["condition_10", "first_pick_correct"]].astype(str).map(str.lower)
        meets = (example["coherence"] < example["printed_limit"]) & (flags["condition_10"] == "true")
        if (meets & (flags["first_pick_correct"] == "false")).all():
            yield "A five-point example meets both (10) and the printed (9), and still picks wrongly."


def _reach(evidence: Evidence) -> Iterator[str]:
    table = evidence.tables.get("theorem")
    if table is None or "certified" not in table:
        return
    means = (
        table[table["size"] == "paper"].groupby("epsilon")[["guaranteed", "undecided", "certified", "correct"]].mean()
    )
    if 0.1 in means.index:
        at = means.loc[0.1]
        affinities = extent(table, ["affinity"])
        yield (
            f"At the paper's size and its least noise, ε = 0.1, over {affinities}, the corrected theorem guarantees "
            f"{at['guaranteed']:.0%} of the picks, and {at['correct']:.0%} are right. The same argument with each "
            f"point's own correlations certifies {at['certified']:.0%}."
        )


def _separated(evidence: Evidence) -> Iterator[str]:
    rates = evidence.first_part(7)
    if rates:
        yield _sentence(f"over {_measured(rates, 'snr_db')}, {_lead(rates, 'MP', 'OMP')}")
        if rates.count(Call.HOLDS) and (noisiest := rates.called(Call.HOLDS)["snr_db"].max()) <= 3:
            yield (
                f"That is noise of ε = {10 ** (-noisiest / 20):.2f} or more, though the abstract places the gain "
                "where noise is not large."
            )
    detection = evidence.first_part(12)
    if detection:
        yield _sentence(_lead(detection, "MP", "OMP", "has the SDP for more points"))


def _close(evidence: Evidence) -> Iterator[str]:
    rates = evidence.first_part(8)
    if rates:
        yield _sentence(f"over {_measured(rates, 'snr_db')}, {_lead(rates, 'OMP', 'MP')}")
    for data in ("equiangular", "intersecting"):
        sweep = (
            (each.m_max, evidence.first_part(8, data, each.m_max)) for each in evidence.variations if each.data == data
        )
        reversed_at = [(m_max, part) for m_max, part in sweep if part and part.count(Call.FAILS)]
        for m_max, part in reversed_at[:1]:
            yield f"With {data} subspaces and `m_max` {m_max}, {_lead(part, 'OMP', 'MP')}."
        for m_max, part in reversed_at[1:][-1:]:
            yield f"With those and `m_max` {m_max}, {_lead(part, 'OMP', 'MP')}."


def _faces(evidence: Evidence) -> Iterator[str]:
    rates = evidence.first_part(10)
    if rates:
        yield _sentence(_lead(rates, "MP", "OMP"))
    many = evidence.first_part(10, "many faces")
    if many:
        sampled, single = (many.cells[(many.cells["count"] > 1) == several] for several in (True, False))
        if len(sampled):
            yield (
                f"Over {_measured(replace(many, cells=sampled), 'subjects')}, "
                f"{_lead(replace(many, cells=sampled), 'MP', 'OMP')}."
            )
        for cell in single.itertuples():
            ahead = f"{'MP' if cell.mean > 0 else 'OMP'} is ahead by {many.part.scale.show(abs(cell.mean))}"
            yield f"All {cell.subjects} subjects are one data set, so no verdict; there {ahead}."


def _mechanism(evidence: Evidence) -> Iterator[str]:
    foresight = evidence.first_part(13)
    if foresight:
        failing = f", and less likely at {foresight.where(Call.FAILS)}" if foresight.count(Call.FAILS) else ""
        yield (
            "Within a trial and iteration, a point with a smaller AoD is likelier to pick rightly next in "
            f"{foresight.count(Call.HOLDS)} of {len(foresight.cells)} cells "
            f"({extent(foresight.cells, CURVE_KEYS)}){failing}."
        )
    angles, rates = (evidence.first_part(number, "intersecting") for number in (6, 8))
    if angles and rates and angles.count(Call.FAILS) and rates.count(Call.HOLDS):
        yield (
            f"With intersecting subspaces at {_measured(angles, 'affinity')} and {USUAL_PICKS} picks, OMP's AoD is "
            f"the larger, by up to {angles.most(Call.FAILS)}, yet OMP clusters better at "
            f"{extent(rates.called(Call.HOLDS), ['snr_db'])}. So the mean AoD does not explain the winner there."
        )


def _apart(finding: Finding) -> pd.DataFrame:
    return finding.cells[finding.cells["affinity"] <= 0.5]


def _equal_length(evidence: Evidence) -> Iterator[str]:
    if evidence.equal_length and all(len(_apart(each)) for each in evidence.equal_length):
        same_picks, same_length = (f"{_apart(each)['mean'].max():.1f}°" for each in evidence.equal_length)
        yield (
            f"At ρ ≤ 0.5, MP's largest lead in AoD is {same_picks} after as many picks, and {same_length} at the "
            "same length."
        )
    if evidence.by_tau and len(evidence.by_tau[0].cells):
        (angles, _, rates) = (_apart(each)["call"] for each in evidence.by_tau)
        taus = _measured(evidence.by_tau[0], "tau")
        yield (
            f"When both stop at {taus}, of {len(rates)} cells at ρ ≤ 0.5, MP has the smaller AoD in "
            f"{sum(angles == Call.HOLDS)} and OMP in {sum(angles == Call.FAILS)}; MP clusters better in "
            f"{sum(rates == Call.HOLDS)} and OMP in {sum(rates == Call.FAILS)}."
        )


def _cost(evidence: Evidence) -> Iterator[str]:
    times = evidence.first_part(11)
    if times and len(cells := times.cells[times.cells["scores"] == "fastest"]):
        ends = (
            f"{times.part.scale.show(row.mean)} as long at `m_max` {plain(row.m_max)}"
            for row in cells.iloc[[0, -1]].itertuples()
        )
        yield f"In this implementation, on one thread, OMP takes {' and '.join(dict.fromkeys(ends))}."
