"""REPORT.md, the pages beside it, and claims.csv."""

import re
from pathlib import Path

from ssc_cli.figures.style import USUAL, Drawing
from ssc_cli.report import markdown
from ssc_cli.report.claims.rule import RULE
from ssc_cli.report.claims.statements import claims_table
from ssc_cli.report.html import as_html
from ssc_cli.report.markdown import escape, page
from ssc_cli.report.pages import details, guarantees, setup, theorem, verdicts
from ssc_cli.report.pages.answer import answer
from ssc_cli.report.pages.findings import findings
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies
from ssc_cli.results.csv_files import to_csv

_TITLE = "Which of the paper's claims hold?"
_PAPER = (
    "The paper is [Provable Noisy Sparse Subspace Clustering using Greedy Neighbor Selection]"
    "(https://arxiv.org/abs/2002.00401) by Wu, Li, Huang, Lin, Liu and Gau. We worked from its text and captions, "
    "without its figure images, and it prints no results as numbers. So this page judges what the paper says, and does "
    "not compare our curves with its own."
)
_TERMS = """\
## The terms

Both methods express each point by other points, its *neighbours*, and select one in each iteration. A selection is *correct* if it comes from the point's own subspace. What the neighbours leave unexplained is the *residual*.

| term | meaning |
| --- | --- |
| ρ | The affinity between subspaces, from 0 (orthogonal) to 1 (the same). *Equiangular* subspaces are equally close in every direction. *Intersecting* ones share some directions, and are orthogonal in the rest. *Random* ones are drawn independently. |
| ε, SNR | The noise level, for points of length 1, and the same in decibels. 0 dB is ε = 1, and 20 dB is ε = 0.1. |
| d, n, L, N_l | The dimension of a subspace, the number of features, the number of clusters, and the points in each. On faces, a cluster is one person, or *subject*. |
| m, `m_max`, τ | The iteration, and the number of iterations. A point also stops once its residual is as short as τ. A *tuned* method has its hyperparameters, such as `m_max`, chosen by cross-validation. |
| r∥, r⊥, AoD | The residual's parts inside and outside its own subspace, and its angle of deviation from that subspace. |
| P_m, SDP | The fraction of correct selections in iteration m, and the fraction of points whose neighbours are all correct (the subspace detection property). |
| CCR | The correct clustering rate: the fraction of points that end in the correct cluster. *Chance* is 1/L. A difference between fractions is given in percentage points (pp). |
| Damped MP, GOMP, TSC, ℓ1, `auto` | Methods that the paper does not have: MP with short steps; OMP with several neighbours in each iteration; nearest neighbours by angle; the lasso; and our own, which chooses among many graphs. |
| Sparsified LSR | Ridge regression that keeps only each point's largest coefficients. The published LSR keeps them all, and does far worse on the faces. |"""  # noqa: E501
_COMMANDS = """\
From this folder, with `FOLDER` the one that holds a figure's data and `COMMAND` the one named in its `*.settings.yaml`:

```sh
ssc-repro COMMAND --config FOLDER/COMMAND.settings.yaml --out FOLDER  # recompute; yaleb also needs --data
ssc-repro plot FOLDER                                                 # redraw
```"""
_CITES_A_PAGE = re.compile(r" \[[\w ]+\]\([A-Z]+\.md#[\w-]+\)[\w ]*\.")  # A sentence that begins with a link to one.
_WITH_THE_VERDICTS = (12, 16)
_MORE_PAGES = {
    "DETAILS.md": "smaller findings, effect sizes and the rule",
    "FIGURES.md": "every figure and how to rebuild it",
    "COMPARISONS.md": "other methods, the field's benchmarks and other people's tables",
}


class Report:
    """A reader meets the answer, the contents, the terms, and then the evidence."""

    def __init__(self, source: ResultFolder, studies_folder: Path | None = None) -> None:
        self.source = source
        self.run = source.at_one_size()
        self.studies = Studies(self.run, studies_folder)
        possible = self.studies.drawings() | {"claims": verdicts.drawing(self.run.judgements)}
        self.drawings: dict[str, Drawing] = {name: draw for name, draw in possible.items() if draw}

    def files(self, with_html: bool) -> dict[str, bytes]:
        """What to write to the report's folder, with the figures that it lacks."""
        source = self.source
        out = source.report_folder
        images = {f"{name}.png": draw(USUAL) for name, draw in self.drawings.items()}
        figure_specs = [spec for spec in source.figure_specs if not spec.is_spare]
        for spec in figure_specs:
            name = f"{spec.stem}.png"
            if out.resolve() != source.folder.resolve() or not (out / name).exists():
                images[name] = spec.render()
        figures = {spec.key: source.figure(spec, f"{spec.stem}.png") for spec in figure_specs}
        body = self._body(figures)
        pages = {
            "DETAILS.md": list(details.blocks(self.run, self.studies, self._picture)),
            "FIGURES.md": _gallery(list(figures.values()), self.studies),
        }
        comparisons = list(self.studies.comparisons())
        if comparisons:
            pages["COMPARISONS.md"] = ["# Comparisons", _contents(comparisons), *comparisons]
        links = markdown.in_prose([f"[{_MORE_PAGES[name]}]({name})" for name in pages])
        pages["REPORT.md"] = self._whole([*body, "## More", f"See also {links}. `ssc-repro report` wrote these pages."])
        claims = claims_table(self.run.judgements, self.studies.tuned)
        files = {"claims.csv": to_csv(claims.assign(size=source.judged_size) if source.sizes else claims)}
        files |= {name: page(blocks) for name, blocks in pages.items()}
        if with_html:
            text = page(self._as_one_file(body, figures)).decode()
            files["report.html"] = as_html(_TITLE, text, lambda name: images.get(name) or (out / name).read_bytes())
        return files | images

    def _as_one_file(self, body: list[str], figures: dict[int | str, str]) -> list[str]:
        """It ends with the smaller findings, the rule and the other figures. It cites no page that it lacks."""
        ending = [*findings(self.run, self.studies), *guarantees.details(self.run), "## The rule", RULE]
        others = [figure for figure in figures.values() if figure not in body]
        blocks = self._whole([*body, *ending, *(["## More figures", *others] if others else [])])
        return [_CITES_A_PAGE.sub("", block.replace("(DETAILS.md#the-rule)", "(#the-rule)")) for block in blocks]

    def _body(self, figures: dict[int | str, str]) -> list[str]:
        run = self.run
        return [
            _TERMS,
            *verdicts.section(run.judgements, self.studies.tuned),
            self._picture("claims", "How much of each claim holds"),
            *verdicts.at_each_size(self.source),
            *(figures[key] for key in _WITH_THE_VERDICTS if key in figures),
            *self.studies.sections(self._picture),
            *guarantees.section(run, figures.get("guarantees", "")),
            *theorem.section(run),
            *setup.section(run),
        ]

    def _whole(self, body: list[str]) -> list[str]:
        opening = [*answer(self.run, self.studies), self.studies.opening(self._picture), self._scope(), _PAPER]
        return [f"# {_TITLE}", *opening, _contents(body), *body]

    def _scope(self) -> str:
        sentences = []
        if self.source.sizes:
            judged = self.source.judged_size
            sentences.append(
                f"The run has {len(self.source.sizes)} sizes, and no verdict pools them. This page and claims.csv are "
                f"about {escape(judged)} alone, but for [the verdicts at each size](#the-verdicts-at-each-size)."
            )
        if self.source.custom_model:
            model = escape(self.source.custom_model)
            sentences.append(
                f"The synthetic data is from a custom model, {model}, so it gives no verdict on the paper."
            )
        if self.studies.left_out:
            names = escape(", ".join(self.studies.left_out))
            sentences.append(f"These studies are left out, because their model is not this run's: {names}.")
        return " ".join(sentences)

    def _picture(self, name: str, description: str, caption: str = "") -> str:
        return f"![{description}]({name}.png)\n\n{caption}".strip() if name in self.drawings else ""


def _contents(blocks: list[str]) -> str:
    headings = [block.splitlines()[0].removeprefix("## ") for block in blocks if block.startswith("## ")]
    return " · ".join(f"[{heading}](#{markdown.anchor(heading)})" for heading in headings)


def _gallery(own: list[str], studies: Studies) -> list[str]:
    blocks = ["# Figures", _COMMANDS, *own]
    folders = [
        f"[{escape(name)}]({study.link('manifest.json')})" for name, study in studies.folders.items() if study.runs
    ]
    if folders:
        blocks += ["## The studies", f"`plot` draws the figures of each study too: {markdown.in_prose(folders)}."]
    return blocks
