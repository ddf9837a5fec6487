"""REPORT.md and claims.csv."""

from collections import Counter
from pathlib import Path

import pandas as pd

from ssc_cli.figures.catalogue import plates
from ssc_cli.report import beyond, markdown, replications, sensitivity
from ssc_cli.report.claims import Judgement, claims_table, judge
from ssc_cli.report.markdown import Source, escape
from ssc_cli.report.summaries import counterexample_sentence, theorem_summary
from ssc_cli.report.verdicts import RULE, Verdict
from ssc_cli.results.tables import Tables, to_csv


def build_report(folder: Path, out: Path, studies_folder: Path | None) -> tuple[list[Judgement], dict[str, bytes]]:
    """The verdicts, and the files to write to `out`, among them the figures that it shows."""
    source = Source.read(folder, out)
    found = sorted(path for path in studies_folder.iterdir() if path.is_dir()) if studies_folder else []
    studies = {path.name: Source.read(path, out) for path in found}
    judgements = judge(source.tables)
    figures, images = [], {}
    for plate in plates(source.tables):
        name = f"{plate.stem}.png"
        figures += [f"### {escape(plate.title)}", source.figure(plate, image=name)]
        if out.resolve() != folder.resolve() or not (out / name).exists():
            images[name] = plate.render()
    blocks = [
        "# Which of the paper's claims hold?",
        'The paper is "Provable Noisy Sparse Subspace Clustering using Greedy Neighbor Selection: A Coherence-Based '
        'Perspective" by Wu, Li, Huang, Lin, Liu and Gau. `ssc-repro report` wrote this page from saved results.',
        *_verdicts(judgements),
        "## The rule",
        RULE,
        *_theorem(source.tables),
        *(
            [
                "## Figures",
                "Run the commands from this folder. `yaleb` also needs `--data` or `SSC_YALEB`.",
                *figures,
            ]
            if figures
            else []
        ),
        *sensitivity.section(studies, judgements),
        *replications.section(studies),
        *beyond.section(studies),
    ]
    text = "\n\n".join(blocks) + "\n"
    return judgements, {"claims.csv": to_csv(claims_table(judgements)), "REPORT.md": text.encode(), **images}


def verdict_table(judgements: list[Judgement]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "#": each.claim.number,
            "claim": each.claim.statement,
            "verdict": each.verdict + _partly(each),
            "hold / fail / open": f"{each.count(1)} / {each.count(-1)} / {each.count(0)}",
        }
        for each in judgements
    )


def _partly(judgement: Judgement) -> str:
    missing = judgement.verdict != Verdict.NOT_RUN and any(finding.cells.empty for finding in judgement.findings)
    return " (partly run)" if missing else ""


def _verdicts(judgements: list[Judgement]) -> list[str]:
    tally = Counter(each.verdict for each in judgements)
    blocks = [
        "## Verdicts",
        ", ".join(f"{count} {verdict}" for verdict, count in tally.most_common())
        + ". The last column counts cells under [the rule](#the-rule). ρ is the affinity between subspaces, ε the "
        "noise level, m the iteration and L the number of people. r∥ and r⊥ are the residual's parts inside and "
        "outside its subspace, AoD its angle to that subspace, P_m the share of right picks, and CCR the clustering "
        "accuracy.",
        markdown.table(verdict_table(judgements)),
        "### How large, and where",
    ]
    for each in (each for each in judgements if each.verdict != Verdict.NOT_RUN):
        lines = []
        for finding in each.findings:
            line = f"- {escape(finding.effect())}."
            if finding.count(1) == len(finding.cells):
                line += " Holds in every cell." * bool(finding.count(1))
            else:
                line += f" Holds in {finding.count(1)} of {len(finding.cells)} cells."
                for call, word in ((-1, "**Fails**"), (0, "Open")):
                    line += f"\n  - {word}: {escape(finding.where(call))}." * bool(finding.count(call))
            lines.append(line)
        figures = f" (Fig. {each.claim.figures})" if each.claim.figures else ""
        blocks += [
            f"**{each.claim.number}. {each.claim.statement}**{figures} *{each.verdict.capitalize()}.*",
            "\n".join(lines),
        ]
    return blocks


def _theorem(tables: Tables) -> list[str]:
    if (table := tables.get("theorem")) is None:
        return []
    picks, covered = table["picks"].sum(), (table["guaranteed"] * table["picks"]).round().sum()
    right = (table["correct"] * table["picks"]).sum() / max(picks, 1)
    blocks = [
        "## Theorem 3.2",
        "As printed, condition (9) multiplies f by ε, though f already holds that factor. The corrected form drops it.",
        *([counterexample_sentence(tables["theorem_counterexample"])] if "theorem_counterexample" in tables else []),
        f"Of {picks:,.0f} picks, the corrected theorem guarantees {covered:,.0f}, and {table['violations'].sum():,.0f} "
        f"of those are wrong. In all, {right:.1%} of the picks are right. The table "
        "pools the affinities. A pick is undecided when (9) turns on an in-radius that is only enclosed.",
        markdown.table(theorem_summary(table)),
    ]
    if (conditions := tables.get("theorem_conditions")) is not None:
        quiet = conditions[conditions["epsilon"] == conditions["epsilon"].min()]
        rows = []
        for (size, affinity), part in quiet.groupby(["size", "affinity"], sort=False):
            low, high = part["inradius_low"].mean(), part["inradius_high"].mean()
            row = {"size": size, "ρ": affinity, "μ_c": part["coherence"].mean()}
            row["r_k"] = f"{low:.3f} (exact)" if low == high else f"between {low:.3f} and {high:.3f}"
            for number in (4, 5, 9):
                counts = part[f"condition_{number}"].value_counts()
                row[f"({number})"] = ", ".join(f"{status} {count}" for status, count in counts.items())
            rows.append(row)
        blocks += [
            "The mean geometry, and how many clusters meet the noise-free (4) and (5), and the corrected (9) at "
            f"ε = {quiet['epsilon'].iloc[0]:g}:",
            markdown.table(pd.DataFrame(rows)),
        ]
    return blocks
