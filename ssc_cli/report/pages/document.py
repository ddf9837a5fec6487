"""REPORT.md, the pages beside it, and claims.csv."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ssc_cli.figures.captions import where_exactly
from ssc_cli.report import markdown
from ssc_cli.report.claims import sensitivity
from ssc_cli.report.claims.evidence import Evidence, gather
from ssc_cli.report.claims.rule import Call, Verdict
from ssc_cli.report.claims.statements import Judgement, claims_table
from ssc_cli.report.html import as_html
from ssc_cli.report.markdown import escape, page
from ssc_cli.report.pages import (
    advice,
    beyond,
    convex,
    details,
    field,
    guarantees,
    image_sets,
    maps,
    replications,
    setup,
    theorem,
    tuned,
    why,
)
from ssc_cli.report.pages.answer import answer
from ssc_cli.report.pages.findings import findings
from ssc_cli.report.source import Source, Studies, read_studies
from ssc_cli.results.tables import to_csv

_TITLE = "Which of the paper's claims hold?"
_PAPER = """\
The paper is [Provable Noisy Sparse Subspace Clustering using Greedy Neighbor
Selection](https://arxiv.org/abs/2002.00401) by Wu, Li, Huang, Lin, Liu and Gau. We worked from its text and captions,
without its figure images, and it prints no results as numbers. So this page judges what the paper says, and does not
compare our curves with its own."""
_TERMS = """\
## The terms

Both methods explain each point by picking other points one at a time, and a pick is *right* if it comes from the
point's own subspace. What the picks leave unexplained is the *residual*.

| term | meaning |
| --- | --- |
| ρ | The affinity between subspaces, from 0 (orthogonal) to 1 (the same). *Equiangular* subspaces are equally close in every direction. *Intersecting* ones share some directions, and are orthogonal in the rest. |
| ε, SNR | The noise level, for points of length 1, and the same in decibels. 0 dB is ε = 1, and 20 dB is ε = 0.1. |
| m, `m_max` | The number of a pick, and how many picks each point makes. |
| r∥, r⊥, AoD | The residual's parts inside and outside its own subspace, and its angle to that subspace. |
| P_m, SDP | The share of right picks at pick m, and the share of points whose picks are all right. |
| CCR | The share of points that end in the right cluster. A difference between shares is given in percentage points. |"""  # noqa: E501
_MAPS = """\
This map, and the one for each `m_max` further down, shares the risk of a false call only among its own settings. The
verdicts share it among all the claims, so a map can show a lead that a verdict leaves undecided."""
_COMMANDS = """\
From this folder, with `FOLDER` the one that holds a figure's data and `COMMAND` the one named in its `*.settings.yaml`:

```sh
ssc-repro COMMAND --config FOLDER/COMMAND.settings.yaml --out FOLDER  # recompute; yaleb also needs --data
ssc-repro plot FOLDER                                                 # redraw
```"""


def build_report(
    folder: Path, out: Path, studies_folder: Path | None, with_html: bool = False
) -> tuple[Evidence, dict[str, bytes]]:
    """The evidence, and the files to write to `out`, among them the figures that the report shows."""
    source = Source.read(folder, out)
    studies = read_studies(folder, studies_folder, out)
    evidence = gather(source.tables, studies)
    images = {f"{name}.png": draw("png") for name, draw in maps.drawings(evidence).items()}
    for plate in source.plates:
        name = f"{plate.stem}.png"
        if out.resolve() != folder.resolve() or not (out / name).exists():
            images[name] = plate.render()
    figures = {plate.key: source.figure(plate, f"{plate.stem}.png") for plate in source.plates}

    comparisons = advice.comparisons(evidence.contests)
    for topic in (convex, field, image_sets, replications, beyond):
        comparisons += topic.section(studies)
    text = _Text(source, studies, evidence, set(images), figures)
    files = {
        "claims.csv": to_csv(claims_table(evidence.judgements, evidence.tuned)),
        "REPORT.md": page(text.for_a_folder(bool(comparisons))),
        "DETAILS.md": page(details.blocks(evidence, studies)),
        "FIGURES.md": page(_gallery(list(figures.values()), studies)),
    }
    if comparisons:
        files["COMPARISONS.md"] = page(["# Comparisons", *comparisons])
    if with_html:

        def read_png(name: str) -> bytes:
            return images.get(name) or (out / name).read_bytes()

        files["report.html"] = as_html(_TITLE, page(text.for_one_file()).decode(), read_png)
    return evidence, files | images


@dataclass(frozen=True)
class _Text:
    """The report's Markdown blocks, in two orders."""

    source: Source
    studies: Studies
    evidence: Evidence
    images: set[str]  # the report's own pictures, by file name
    figures: dict[int | str, str]  # the folder's, each with its caption

    def for_a_folder(self, has_comparisons: bool) -> list[str]:
        """With a few figures, and links to the rest."""
        blocks = [f"# {_TITLE}", answer(self.evidence), self._tuning_picture(), _PAPER, _TERMS]
        blocks += [*self._verdicts(), self._claims_picture(), *self._findings()]
        blocks += [self.figures[key] for key in (12, "sdp", "aod", 16) if key in self.figures]
        blocks += self._beyond_the_paper(self.figures.get("guarantees", ""))
        blocks += self._studies_and_theorem(self.figures.get("theorem", ""))
        links = ["[effect sizes and the rule](DETAILS.md)", "[every figure and how to rebuild it](FIGURES.md)"]
        if has_comparisons:
            links.append("[other methods, the field's benchmarks and other people's tables](COMPARISONS.md)")
        return [*blocks, "## More", f"See also {markdown.in_prose(links)}. `ssc-repro report` wrote these pages."]

    def for_one_file(self) -> list[str]:
        """The answer, the verdicts, every figure in the paper's order, and then the rest."""
        blocks = [f"# {_TITLE}", answer(self.evidence), _PAPER, *self._verdicts(), _TERMS]
        if self.figures:
            blocks += ["## Figures", *self.figures.values()]
        blocks += [*self._findings(), self._claims_picture(), self._tuning_picture()]
        return blocks + self._beyond_the_paper(guarantees_figure="") + self._studies_and_theorem(theorem_figure="")

    def _verdicts(self) -> list[str]:
        return [
            "## Verdicts",
            "Each claim is judged over the range that the paper gives it. A difference counts only if it passes "
            "[the rule](DETAILS.md#the-rule)'s tests of chance and of size. Where both methods are all but perfect, "
            "the result counts neither way.",
            markdown.table(verdict_table(self.evidence)),
        ]

    def _findings(self) -> list[str]:
        lines = findings(self.evidence)
        return ["## Findings", markdown.bullets(lines)] if lines else []

    def _beyond_the_paper(self, guarantees_figure: str) -> list[str]:
        contest = self._picture("advice.png", "Accuracy of six methods, each at its best")
        return [
            *guarantees.section(self.source.tables, guarantees_figure),
            *why.section(self.studies),
            *advice.section(self.evidence.contests, contest),
        ]

    def _studies_and_theorem(self, theorem_figure: str) -> list[str]:
        blocks = tuned.section(self.evidence.sweeps)
        if "winners.png" in self.images:
            blocks += [self._picture("winners.png", "Who clusters better, by affinity and noise"), _MAPS]
        blocks += [*theorem.section(self.source.tables), theorem_figure]
        blocks += _choices(self.evidence.variations)
        blocks.append(self._picture("choices.png", "Who clusters better at each m_max"))
        return blocks + setup.section(self.source)

    def _tuning_picture(self) -> str:
        return self._picture("tuning.png", "Accuracy against the number of picks, for MP and OMP")

    def _claims_picture(self) -> str:
        return self._picture("claims.png", "Where each claim holds and fails")

    def _picture(self, name: str, description: str) -> str:
        return f"![{description}]({name})" if name in self.images else ""


def verdict_table(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for name, each in evidence.judgements.items():
        verdict = each.verdict.value
        if name in evidence.tuned:
            verdict += f"; with each at its best, {evidence.tuned[name].verdict}"
        rows.append(
            {"#": each.claim.number, "claim": each.claim.statement, "verdict": verdict, "limits": _limits(each)}
        )
    return pd.DataFrame(rows)


def _limits(judgement: Judgement) -> str:
    """Where it fails, or else where it is not shown."""
    if judgement.count(Call.FAILS):
        return f"Fails within {judgement.span(Call.FAILS)}."
    if judgement.verdict != Verdict.PARTLY:
        return ""
    sentences = []
    for finding in judgement.findings:
        if finding.cells.empty:
            sentences.append("Part of it was not run.")
            continue
        settings = finding.settings()
        if not settings["is_shown"].all():
            where = where_exactly(settings, list(settings.columns[:-1]), ~settings["is_shown"])
            sentences.append(f"Not shown for {finding.part.label} at {where}.")
    return " ".join(dict.fromkeys(sentences))


def _choices(variations: list[sensitivity.Variation]) -> list[str]:
    table = sensitivity.verdicts_by_change(variations, 1)
    if table.empty:
        return []
    return [
        "## Does it depend on our choices?",
        "The paper states neither `m_max` nor how its subspaces were built. Each row changes one choice for both "
        "methods, and lists the claims that it can touch by their verdicts. These runs have fewer trials than the "
        "main one, so more is left unshown.",
        markdown.table(table),
    ]


def _gallery(own: list[str], studies: Studies) -> list[str]:
    blocks = ["# Figures", _COMMANDS]
    if own:
        blocks += ["## This run", *own]
    for name, study in studies.items():
        if study.plates:
            blocks += [f"## Study: {escape(name)}", *map(study.figure, study.plates)]
    return blocks
