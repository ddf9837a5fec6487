"""What the report says about Theorem 3.2."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.figures.captions import span_of, where_exactly
from ssc_cli.figures.theorem import size_name
from ssc_cli.report import markdown
from ssc_cli.report.claims.statements import PAPER_NOISE
from ssc_cli.report.result_folder import ResultFolder, if_run
from ssc_cli.report.summaries import counterexample_sentence, theorem_summary, violation_summary
from ssc_cli.results.statistics import fractions_of_selections


@if_run
def section(run: ResultFolder) -> Iterator[str]:
    run.table("theorem")
    opening = (
        "The theorem promises correct neighbours if condition (9) holds for the first selection, and (10) for each "
        "later one. As printed, (9) multiplies f by ε, though f already holds that factor. The *corrected* form drops "
        "it, and the *tight* form is a simpler condition that allows more noise."
    )
    if "theorem_counterexample" in run.tables:
        opening += f" {counterexample_sentence(run.tables['theorem_counterexample'].rows)}"
    yield from ["## Theorem 3.2", opening, "Incorrect selections, of those that each form covers:"]
    yield from [markdown.table(violation_summary(run.tables)), *_reach(run)]


@if_run
def _attacks(run: ResultFolder) -> Iterator[str]:
    attacks = run.table("theorem_adversarial").rows
    text = (
        "Adversarial noise is aimed at the first or second selection of a trial's two most exposed points. A selection "
        "is covered if (9) holds, and (10) after every earlier iteration."
    )
    broken = attacks[attacks["violations_printed"] > 0]
    if len(broken):
        sizes = markdown.escape(" or ".join(map(size_name, broken["size"].unique())))
        refuting = int(attacks["refutations_printed"].sum())
        text += (
            f" The printed form's incorrect selections are all at {sizes}. The whole theorem also assumes (10) after "
            f"every later selection, and {refuting or 'none'} of them met that too."
        )
        if not refuting:
            text += " So they break the proof's first step, and only the five-point example refutes the theorem itself."
    yield text


@if_run
def _reach(run: ResultFolder) -> Iterator[str]:
    table = run.table("theorem", "right_so_far").rows
    rows = table[(table["size"] == "paper") & (table["epsilon"] == PAPER_NOISE)]
    if rows.empty:
        return
    reach = fractions_of_selections(rows)
    yield (
        f"At the paper's size and ε = {PAPER_NOISE}, over {span_of(rows, ['affinity'])}, it guarantees "
        f"{reach['guaranteed']:.0%} of the selections and leaves {reach['undecided']:.0%} undecided."
    )


@if_run
def _tight_form(run: ResultFolder) -> Iterator[str]:
    conditions = run.table("theorem_conditions", "condition_9_tight").rows
    noisy = conditions[conditions["epsilon"] > 0]
    holds = noisy[["size", "epsilon"]].assign(
        tight=noisy["condition_9_tight"] == "holds", corrected=noisy["condition_9"] == "holds"
    )
    sentences = []
    for size, rows in holds.groupby("size", sort=False):
        counts = rows.groupby("epsilon")[["tight", "corrected"]].sum().reset_index()
        gains = counts["tight"] > counts["corrected"]
        where = f"it gains at {where_exactly(counts, ['epsilon'], gains)}" if gains.any() else "it gains nothing"
        sentences.append(
            f"At {markdown.escape(size_name(size))} it holds for {counts['tight'].sum():,} of {len(rows):,} noisy "
            f"clusters, against {counts['corrected'].sum():,} for the corrected form; {where}."
        )
    if sentences:
        yield " ".join(["**The tight form.**", *sentences])


@if_run
def details(run: ResultFolder) -> Iterator[str]:
    summary = theorem_summary(run.table("theorem").rows)
    yield "## Theorem 3.2"
    yield (
        "Fractions of the selections under random noise, with the affinities pooled. A selection is undecided when (9) "
        "turns on an in-radius that is only enclosed. A guarantee also needs the conditions of all earlier selections. "
        "A certificate does not, so compare it with “by itself”, the fraction whose own condition holds."
    )
    yield from [markdown.table(summary), *_attacks(run), *_tight_form(run)]
    conditions = run.table("theorem_conditions").rows
    quietest = conditions["epsilon"].min()
    groups = conditions[conditions["epsilon"] == quietest].groupby(["size", "affinity"], sort=False)
    yield (
        "The mean geometry, and how many clusters meet the noise-free (4) and (5), and the corrected (9) at "
        f"ε = {quietest:g}:"
    )
    yield markdown.table(pd.DataFrame(_geometry(size, affinity, rows) for (size, affinity), rows in groups))


def _geometry(size: str, affinity: float, clusters: pd.DataFrame) -> dict[str, object]:
    low = clusters["inradius_low"].mean()
    high = clusters["inradius_high"].mean()
    row = {"size": size, "ρ": affinity, "μ_c": clusters["coherence"].mean()}
    row["r_k"] = f"{low:.3f} (exact)" if low == high else f"between {low:.3f} and {high:.3f}"
    for number in (4, 5, 9):
        counts = clusters[f"condition_{number}"].value_counts()
        row[f"({number})"] = ", ".join(f"{status} {count}" for status, count in counts.items())
    return row
