"""No text of a committed figure runs off its edge."""

from pathlib import Path

from helpers import ROOT

from ssc_cli.figures.style import render
from ssc_cli.report.result_folder import ResultFolder


def test_a_title_that_is_too_long_is_caught(cut_off):
    render(lambda figure: figure.subplots(1, 2)[1].set_title("word " * 30), "Short")
    assert cut_off == ["word " * 30]


def test_the_papers_figures(cut_off):
    """test_committed_results.py checks the report's own, as it writes the report."""
    specs = ResultFolder.read(ROOT / "results/paper", Path()).figure_specs
    assert {spec.key for spec in specs} >= set(range(1, 17))
    for spec in specs:
        spec.render()
    assert cut_off == []
