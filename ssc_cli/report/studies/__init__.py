"""What the project's own studies add to a report. The pages that any run gets know them only through `Studies`."""

from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

from ssc_cli.figures.style import Drawing
from ssc_cli.report.claims.statements import Judgements
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import (
    advice,
    beyond,
    convex,
    elsewhere,
    fairness,
    field,
    findings,
    image_sets,
    law,
    like_for_like,
    m_max_sweeps,
    maps,
    replications,
    sensitivity,
    tuned,
    why,
)
from ssc_cli.report.studies.folders import read_studies

Picture = Callable[..., str]  # From a drawing's name, its description and any caption, to its Markdown.


class Studies:
    def __init__(self, run: ResultFolder, named: Path | None = None) -> None:
        self.folders, self.left_out = read_studies(run, named)
        self._construction = run.construction
        self._sweeps = m_max_sweeps.sweeps(self.folders, run)
        self._variations = sensitivity.variations(self.folders, self._sweeps)
        self._equal_length = fairness.equal_length(self.folders)
        self._by_tau = fairness.stopped_by_tau(self.folders)
        self._contests = advice.contests(self.folders)
        self._advantages = elsewhere.advantages(self.folders, self._sweeps)
        self._law = law.cases(self.folders)

    @cached_property
    def tuned(self) -> Judgements:
        """The claims about the CCR, with each method tuned."""
        sweeps = [self._sweeps[data] for data in (self._construction, "faces") if data in self._sweeps]
        return {name: each for sweep in sweeps for name, each in sweep.judgements().items()}

    def drawings(self) -> dict[str, Drawing | None]:
        return {
            "tuning": maps.tuning(self._sweeps),
            "winners": maps.winners(self._sweeps.get("equiangular")),
            "choices": maps.choices(self._sweeps),
            "advice": advice.drawing(self._contests),
            "where": elsewhere.drawing(self._advantages),
            "law": law.drawing(self._law),
        }

    def winners(self) -> list[tuple[str, str, str]]:
        """The table that opens the report, if the studies go on from this run's own trials."""
        sweep = self._sweeps.get("equiangular")
        return list(elsewhere.winners(self._advantages)) if sweep and sweep.main_run is not None else []

    def headlines(self) -> list[str]:
        return [*law.headline(self._law), *advice.headline(self._contests)]

    def with_many_people(self) -> list[str]:
        return list(findings.many_people(sensitivity.with_data(self._variations, "many faces")))

    def findings(self) -> dict[str, list[str]]:
        return {
            "many iterations": list(findings.many_iterations(self._sweeps.get(self._construction))),
            "faces": list(findings.faces(self.tuned)),
            "mechanism": list(findings.mechanism(sensitivity.with_data(self._variations, "intersecting"))),
            "equal length": list(fairness.finding(self._equal_length, self._by_tau)),
        }

    def opening(self, picture: Picture) -> str:
        return picture("where", "Which method clusters better, model by model", elsewhere.CAPTION)

    def sections(self, picture: Picture) -> Iterator[str]:
        yield from elsewhere.section(self._advantages)
        yield from tuned.section(self._sweeps, picture("tuning", "Accuracy against the number of iterations"))
        yield from law.section(self._law, picture("law", "The real CCR against s, with the formula's curve"))
        yield from why.section(self.folders)
        yield from advice.section(self._contests, picture("advice", "Each method tuned"))

    def details(self, picture: Picture) -> Iterator[str]:
        yield from tuned.details(self._sweeps)
        caption = tuned.map_caption(self._sweeps.get("equiangular"))
        yield picture("winners", "Who clusters better, by affinity and noise", caption)
        yield picture("choices", "Who clusters better with each number of iterations")
        yield from elsewhere.details(self._advantages)
        yield from law.details(self._law)
        yield from fairness.details(self._equal_length + self._by_tau, self.folders)
        yield from sensitivity.section(self._variations)
        yield from sensitivity.details(self._variations)

    def comparisons(self) -> Iterator[str]:
        yield from advice.comparisons(self._contests)
        for topic in (convex, like_for_like, field, image_sets, replications, beyond):
            yield from topic.section(self.folders)
