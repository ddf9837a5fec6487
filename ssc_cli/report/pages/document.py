"""REPORT.md, the pages beside it, and claims.csv."""

from pathlib import Path

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.claims import fairness, sensitivity
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.statements import Judgement, claims_table, judge
from ssc_cli.report.markdown import Source, escape, page
from ssc_cli.report.pages import beyond, convex, details, field, maps, replications
from ssc_cli.report.pages.findings import Evidence, findings
from ssc_cli.report.summaries import counterexample_sentence, violation_summary
from ssc_cli.results.tables import Tables, to_csv

_OPENING = """\
# Which of the paper's claims hold?

The paper is [Provable Noisy Sparse Subspace Clustering using Greedy Neighbor
Selection](https://arxiv.org/abs/2002.00401) by Wu, Li, Huang, Lin, Liu and Gau. We worked from its text and captions,
without its figure images, and it prints no results as numbers. So this page judges what the paper says, and does not
compare our curves with its own.

ρ is the affinity between subspaces, ε the noise level and m the iteration. r∥ and r⊥ are the residual's parts inside
and outside its subspace, and the AoD is its angle to that subspace. P_m is the share of right picks, SDP the share of
points with only right picks, and CCR the clustering accuracy. Differences of shares are in percentage points."""
_COMMANDS = """\
From this folder, with `FOLDER` the one that holds a figure's data and `COMMAND` the one named in its `*.settings.yaml`:

```sh
ssc-repro COMMAND --config FOLDER/COMMAND.settings.yaml --out FOLDER  # recompute; yaleb also needs --data
ssc-repro plot FOLDER                                                 # redraw
```"""
_MODEL = "{subspaces} subspaces of d = {subspace_dim} in n = {ambient_dim}, with {points_per_subspace} points each"
_SETUPS = {
    "synth": ("Synthetic", _MODEL + " (N = {points}); {construction} subspaces, {noise} noise"),
    "yaleb": ("Faces", "Extended Yale B, about 64 images a subject; {reduction}; unit length"),
    "cost": ("Time", _MODEL + " (N = {points}), on one thread"),
    "theorem-check": ("Theorem", "{sizes}"),
}


def build_report(folder: Path, out: Path, studies_folder: Path | None) -> tuple[list[Judgement], dict[str, bytes]]:
    """The verdicts, and the files to write to `out`, among them the figures that it shows."""
    source = Source.read(folder, out)
    found = sorted(path for path in studies_folder.iterdir() if path.is_dir()) if studies_folder else []
    studies = {path.name: Source.read(path, out) for path in found}
    judgements = judge(source.tables)
    variations = sensitivity.variations(studies)
    evidence = Evidence(
        source.tables, judgements, variations, fairness.equal_length(studies), fairness.stopped_by_tau(studies)
    )

    images = {"claims.png": maps.claims_map(judgements), "choices.png": maps.choices_map(variations)}
    shown = {plate.key: source.figure(plate, f"{plate.stem}.png") for plate in source.plates}
    for plate in source.plates:
        if out.resolve() != folder.resolve() or not (out / f"{plate.stem}.png").exists():
            images[f"{plate.stem}.png"] = plate.render()

    comparisons = [block for topic in (convex, field, replications, beyond) for block in topic.section(studies)]
    pages = {
        "DETAILS.md": details.blocks(
            source.tables, judgements, variations, evidence.equal_length + evidence.by_tau, studies
        ),
        "FIGURES.md": _gallery(list(shown.values()), studies),
    } | ({"COMPARISONS.md": ["# Comparisons", *comparisons]} if comparisons else {})
    lines = findings(evidence) + [f"**Beyond the paper: `auto`.** {text}" for text in [field.headline(studies)] if text]
    report = [
        _OPENING,
        *(["## Findings", "\n".join(f"- {line}" for line in lines)] if lines else []),
        *_setup(source),
        "## Verdicts",
        "A verdict reaches no further than its range. “Within” gives the smallest box around those cells, and the "
        "map has each one. A difference counts only if it passes [the rule](DETAILS.md#the-rule)'s tests of chance "
        "and of size.",
        markdown.table(verdict_table(judgements)),
        "![Where each claim holds, fails, is level or is open](claims.png)" * bool(images["claims.png"]),
        *(shown[key] for key in (12, "sdp", "aod", 16) if key in shown),
        *_theorem(source.tables),
        shown.get("theorem", ""),
        *_choices(variations),
        "## More",
        "[Effect sizes and the rule](DETAILS.md), [every figure and how to rebuild it](FIGURES.md)"
        + ", [ℓ1, the field's benchmarks and other people's tables](COMPARISONS.md)" * bool(comparisons)
        + ". `ssc-repro report` wrote these pages from saved results.",
    ]
    files = {"claims.csv": to_csv(claims_table(judgements)), "REPORT.md": page(report)}
    files |= {name: page(blocks) for name, blocks in pages.items()}
    return judgements, files | {name: image for name, image in images.items() if image}


def verdict_table(judgements: list[Judgement]) -> pd.DataFrame:
    def within(each: Judgement, call: Call) -> str:
        cells = sum(map(each.count, Call))
        return f"{each.count(call)} of {cells} cells: {each.extent(call)}" * bool(each.count(call))

    return pd.DataFrame(
        {
            "#": each.claim.number,
            "claim": each.claim.statement,
            "verdict": each.verdict + _partly(each),
            "holds within": within(each, Call.HOLDS),
            "fails within": within(each, Call.FAILS),
        }
        for each in judgements
    )


def _partly(judgement: Judgement) -> str:
    missing = judgement.verdict != Verdict.NOT_RUN and any(finding.cells.empty for finding in judgement.findings)
    return " (partly run)" if missing else ""


def _setup(source: Source) -> list[str]:
    rows = []
    for command, (name, template) in _SETUPS.items():
        if command in source.runs:
            try:
                rows.append({"run": name} | _describe_run(template, source.runs[command]["settings"]))
            except (KeyError, TypeError, AttributeError):
                rows.append({"run": name, "data": "The manifest does not say."})
    return ["## Set-up", markdown.table(pd.DataFrame(rows))] if rows else []


def _describe_run(template: str, settings: dict) -> dict[str, object]:
    derived = {
        "points": settings.get("subspaces", 0) * settings.get("points_per_subspace", 0),
        "reduction": f"PCA to n = {settings['reduced_dim']}" if settings.get("reduced_dim") else "no PCA",
        "sizes": "; ".join(
            f"{size['name']}: {_MODEL.format(**size)}" + f", m_max {size['m_max']}" * bool(size["m_max"])
            for size in settings.get("sizes", ())
        ),
    }
    own = [each["m_max"] for name, each in settings.get("method_settings", {}).items() if name in ("mp", "omp")]
    picks = ", ".join(
        map(str, dict.fromkeys(own or (settings["m_max"] if isinstance(settings["m_max"], list) else [])))
    )
    return {
        "data": template.format(**settings | derived),
        "m_max": picks,
        "tau": settings.get("tau", 0.0),
        "trials": str(settings["trials"]),
    }


def _theorem(tables: Tables) -> list[str]:
    if "theorem" not in tables:
        return []
    blocks = [
        "## Theorem 3.2",
        "Condition (9) multiplies f by ε, though f already holds that factor. The corrected form drops it. "
        + (counterexample_sentence(tables["theorem_counterexample"]) if "theorem_counterexample" in tables else ""),
        "Wrong picks, of those that each form covers:",
        markdown.table(violation_summary(tables)),
    ]
    attacks = tables.get("theorem_adversarial")
    if attacks is not None:
        blocks.append(
            "Adversarial noise is aimed at the first or second pick of a trial's two most exposed points. A pick is "
            "covered if (9) holds, and (10) after every earlier pick. The whole theorem also assumes (10) after every "
            f"later pick, and {attacks['refutations_printed'].sum():,.0f} of the attacks that broke the printed form "
            "met that too. The certificate is the theorem's argument with each point's own correlations in place of "
            "its cluster's worst case."
        )
    return blocks


def _choices(variations: list[sensitivity.Variation]) -> list[str]:
    table = sensitivity.verdicts_by_change(variations, 1)
    if not len(table):
        return []
    return [
        "## Does it depend on our choices?",
        "The paper states neither `m_max` nor how its subspaces were built. Each row changes one choice, and lists the "
        "claims that it can touch by their verdicts. These runs have fewer trials than the main one.",
        markdown.table(table),
        "![Where the claims about CCR hold at each m_max](choices.png)",
    ]


def _gallery(own: list[str], studies: dict[str, Source]) -> list[str]:
    blocks = ["# Figures", _COMMANDS, *(["## This run", *own] if own else [])]
    for name, study in studies.items():
        if study.plates:
            blocks += [f"## Study: {escape(name)}", *map(study.figure, study.plates)]
    return blocks
