"""REPORT.md, the pages beside it, and claims.csv."""

import re
from dataclasses import dataclass
from pathlib import Path

from ssc_cli.figures.style import USUAL
from ssc_cli.report import markdown
from ssc_cli.report.claims.evidence import Evidence, gather
from ssc_cli.report.claims.rule import RULE
from ssc_cli.report.claims.statements import claims_table
from ssc_cli.report.html import as_html
from ssc_cli.report.markdown import escape, page
from ssc_cli.report.pages import (
    advice,
    beyond,
    convex,
    details,
    elsewhere,
    field,
    guarantees,
    image_sets,
    like_for_like,
    maps,
    replications,
    setup,
    theorem,
    tuned,
    verdicts,
    why,
)
from ssc_cli.report.pages.answer import answer
from ssc_cli.report.pages.findings import findings
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies, read_studies
from ssc_cli.results.tables import to_csv

_TITLE = "Which of the paper's claims hold?"
_PAPER = (
    "The paper is [Provable Noisy Sparse Subspace Clustering using Greedy Neighbor Selection]"
    "(https://arxiv.org/abs/2002.00401) by Wu, Li, Huang, Lin, Liu and Gau. We worked from its text and captions, "
    "without its figure images, and it prints no results as numbers. So this page judges what the paper says, and does "
    "not compare our curves with its own."
)
_TERMS = """\
## The terms

Both methods explain each point by picking other points one at a time, and a pick is *right* if it comes from the point's own subspace. What the picks leave unexplained is the *residual*.

| term | meaning |
| --- | --- |
| ρ | The affinity between subspaces, from 0 (orthogonal) to 1 (the same). *Equiangular* subspaces are equally close in every direction. *Intersecting* ones share some directions, and are orthogonal in the rest. *Random* ones are drawn independently. |
| ε, SNR | The noise level, for points of length 1, and the same in decibels. 0 dB is ε = 1, and 20 dB is ε = 0.1. |
| d, n, L, N_l | The dimension of a subspace, the number of features, the number of clusters, and the points in each. On faces, a cluster is one person, or *subject*. |
| m, `m_max`, τ | The number of a pick, and how many picks each point makes. A method *at its best* has the `m_max` that suits it. A point also stops once its residual is as short as τ. |
| r∥, r⊥, AoD | The residual's parts inside and outside its own subspace, and its angle to that subspace. |
| P_m, SDP | The share of right picks at pick m, and the share of points whose picks are all right. |
| CCR | The share of points that end in the right cluster. *Chance* is 1/L. A difference between shares is given in percentage points (pp). |
| Damped MP, GOMP, ℓ1, `auto` | Four methods that the paper does not have: MP with short steps; OMP with several picks at a time; the lasso; and this project's own, which chooses among many graphs. |"""  # noqa: E501
_COMMANDS = """\
From this folder, with `FOLDER` the one that holds a figure's data and `COMMAND` the one named in its `*.settings.yaml`:

```sh
ssc-repro COMMAND --config FOLDER/COMMAND.settings.yaml --out FOLDER  # recompute; yaleb also needs --data
ssc-repro plot FOLDER                                                 # redraw
```"""
_CITES_A_PAGE = re.compile(r" \[[\w ]+\]\([A-Z]+\.md#[\w-]+\)[\w ]*\.")  # A sentence that begins with a link to one.
_WITH_THE_FINDINGS = (10, 12, 16)
_MORE_PAGES = {
    "DETAILS.md": "effect sizes and the rule",
    "FIGURES.md": "every figure and how to rebuild it",
    "COMPARISONS.md": "other methods, the field's benchmarks and other people's tables",
}


def build_report(
    folder: Path, out: Path, studies_folder: Path | None, with_html: bool = False
) -> tuple[Evidence, str, dict[str, bytes]]:
    """The evidence, its size if the run has several, and the files to write to `out`, with the figures."""
    source = ResultFolder.read(folder, out)
    judged = source.at_one_size()
    studies, left_out = read_studies(judged, studies_folder)
    evidence = gather(judged, studies)
    images = {f"{name}.png": draw(USUAL) for name, draw in maps.drawings(evidence).items()}
    for plate in source.plates:
        name = f"{plate.stem}.png"
        if out.resolve() != folder.resolve() or not (out / name).exists():
            images[name] = plate.render()
    figures = {plate.key: source.figure(plate, f"{plate.stem}.png") for plate in source.plates}

    comparisons = advice.comparisons(evidence.contests)
    for topic in (convex, like_for_like, field, image_sets, replications, beyond):
        comparisons += topic.section(studies)
    text = _Text(source, studies, left_out, evidence, set(images), figures)
    pages = {
        "DETAILS.md": details.blocks(evidence, studies, text.maps_of_winners()),
        "FIGURES.md": _gallery(list(figures.values()), studies),
    }
    if comparisons:
        pages["COMPARISONS.md"] = ["# Comparisons", _contents(comparisons), *comparisons]
    pages["REPORT.md"] = text.for_a_folder(list(pages))
    claims = claims_table(evidence.judgements, evidence.tuned)
    files = {"claims.csv": to_csv(claims.assign(size=source.judged_size) if source.sizes else claims)}
    files |= {name: page(blocks) for name, blocks in pages.items()}
    if with_html:

        def read_png(name: str) -> bytes:
            return images.get(name) or (out / name).read_bytes()

        files["report.html"] = as_html(_TITLE, page(text.for_one_file()).decode(), read_png)
    return evidence, source.judged_size, files | images


@dataclass(frozen=True)
class _Text:
    """The report's Markdown blocks. A reader meets the answer, the contents, the terms, and then the evidence."""

    source: ResultFolder
    studies: Studies
    left_out: list[str]  # the studies of other models
    evidence: Evidence
    images: set[str]  # the report's own pictures, by file name
    figures: dict[int | str, str]  # the folder's, each with its caption

    def for_a_folder(self, other_pages: list[str]) -> list[str]:
        links = [f"[{_MORE_PAGES[name]}]({name})" for name in other_pages]
        return self._ending_with(
            ["## More", f"See also {markdown.in_prose(links)}. `ssc-repro report` wrote these pages."]
        )

    def for_one_file(self) -> list[str]:
        """It ends with the rule, and the figures that the text has not shown. It cites no page that it lacks."""
        others = [figure for key, figure in self.figures.items() if key not in (*_WITH_THE_FINDINGS, "guarantees")]
        blocks = self._ending_with(["## The rule", RULE, *(["## More figures", *others] if others else [])])
        return [_CITES_A_PAGE.sub("", block.replace("(DETAILS.md#the-rule)", "(#the-rule)")) for block in blocks]

    def maps_of_winners(self) -> list[str]:
        caption = tuned.map_caption(self.evidence.sweeps.get("equiangular"))
        return [
            self.picture("winners.png", "Who clusters better, by affinity and noise", caption),
            self.picture("choices.png", "Who clusters better with each number of picks"),
        ]

    def _ending_with(self, ending: list[str]) -> list[str]:
        evidence = self.evidence
        body = [
            _TERMS,
            *verdicts.section(evidence),
            self.picture("claims.png", "How much of each claim holds"),
            *verdicts.at_each_size(self.source),
            *elsewhere.section(evidence.elsewhere),
            *guarantees.section(self.source.tables, self.figures.get("guarantees", "")),
            *self._findings(),
            *why.section(self.studies, evidence.sweeps),
            *advice.section(evidence.contests, self.picture("advice.png", "Six methods, each at its best")),
            *tuned.section(evidence.sweeps, self.picture("tuning.png", "Accuracy against the number of picks")),
            *theorem.section(self.source.tables),
            *verdicts.under_other_choices(evidence.variations),
            *setup.section(self.source.at_one_size()),
            *ending,
        ]
        where = self.picture("where.png", "Which method clusters better, model by model", elsewhere.CAPTION)
        return [f"# {_TITLE}", *answer(evidence), where, self._scope(), _PAPER, _contents(body), *body]

    def _scope(self) -> str:
        sentences = []
        if self.source.sizes:
            judged = self.source.judged_size
            sentences.append(
                f"The run has {len(self.source.sizes)} sizes, and no verdict pools them. This page and claims.csv are "
                f"about {escape(judged)} alone, but for [the verdicts at each size](#the-verdicts-at-each-size)."
            )
        if self.left_out:
            names = escape(", ".join(self.left_out))
            sentences.append(f"These studies are left out, because their model is not this run's: {names}.")
        return " ".join(sentences)

    def _findings(self) -> list[str]:
        lines = findings(self.evidence)
        shown = [self.figures[key] for key in _WITH_THE_FINDINGS if key in self.figures]
        return ["## Findings", markdown.bullets(lines), *shown] if lines else shown

    def picture(self, name: str, description: str, caption: str = "") -> str:
        return f"![{description}]({name})\n\n{caption}".strip() if name in self.images else ""


def _contents(blocks: list[str]) -> str:
    headings = [block.splitlines()[0].removeprefix("## ") for block in blocks if block.startswith("## ")]
    return " · ".join(f"[{heading}](#{markdown.anchor(heading)})" for heading in headings)


def _gallery(own: list[str], studies: Studies) -> list[str]:
    blocks = ["# Figures", _COMMANDS, *own]
    folders = [f"[{escape(name)}]({study.link('manifest.json')})" for name, study in studies.items() if study.runs]
    if folders:
        blocks += ["## The studies", f"`plot` draws the figures of each study too: {markdown.in_prose(folders)}."]
    return blocks
