"""`auto` beside its best single rival, where both saw the same description of the same points."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.names import method_label
from ssc_cli.results.statistics import mean_intervals

_WORTH_THE_TIME = 0.05  # CCR
_OPENING = (
    "Each row sets `auto` beside the one other method and setting that has the best mean there. Images are described "
    "alike for both, by their pixels or by [HOG-like features](#images), which record their edges. The difference is "
    "in percentage points, with a paired 95% confidence interval over the sets, or over the shuffles for a single set. "
    "A difference within its interval is a tie. The time is the median ratio on one thread. It is rough, because a "
    "machine's speed drifts between studies. "
    "Only the held-out sets had no part in designing `auto`."
)


def section(studies: Folders) -> list[str]:
    rows = [_row(name, runs) for name, runs in _comparisons(studies) if runs["method"].nunique() > 1]
    rows = [row for row in rows if row]
    return (
        ["## auto and its rivals", _OPENING, markdown.table(pd.DataFrame(rows)), *_beside_kmeans(studies)]
        if rows
        else []
    )


def _beside_kmeans(studies: Folders) -> list[str]:
    """Where `auto` earns its time, with both on the values as read."""
    tuned_on = _runs(studies, "auto", "methods").query("group == ''")
    held_out = _runs(studies, "held-out")
    as_read = pd.concat([tuned_on, _runs(studies, "pixels"), held_out]).query("described_by == 'given'")
    if not {"auto", "kmeans"} <= set(as_read["method"]):
        return []
    rates = as_read.pivot_table("ccr", "dataset", "method")[["auto", "kmeans"]].dropna()
    earns = rates["auto"] - rates["kmeans"] > _WORTH_THE_TIME
    rows = []
    for name, part in (("auto is well ahead", rates[earns]), ("k-means does about as well", rates[~earns])):
        names = [f"{each}*" if each in set(held_out["dataset"]) else each for each in part.index]
        means = {method_label(method): f"{mean:.3f}" for method, mean in part.mean().items()}
        rows.append({"where": name, "sets": len(part), **means, "which": ", ".join(names)})
    return [
        "### Where k-means does as well",
        f"The sets are sorted by whether `auto` beats k-means by over {100 * _WORTH_THE_TIME:.0f} percentage points, "
        "with both on the values as read. So each group's means owe something to that sorting. A star marks a "
        "held-out set.",
        markdown.table(pd.DataFrame(rows)),
    ]


def _runs(studies: Folders, *names: str) -> pd.DataFrame:
    """With their times. It is empty unless all of these studies are there."""
    found = [studies[name].tables for name in (f"benchmark-{name}" for name in names) if name in studies]
    if len(found) < len(names) or not all({"benchmark", "benchmark_times"} <= each.keys() for each in found):
        return pd.DataFrame(columns=["dataset", "method", "group", "described_by"])
    return pd.concat([each["benchmark"].rows.merge(each["benchmark_times"].rows) for each in found], ignore_index=True)


def _comparisons(studies: Folders) -> Iterator[tuple[str, pd.DataFrame]]:
    runs = _runs(studies, "auto", "methods", "settings", "ssc")
    for group, rows in runs[runs["group"] != ""].groupby("group"):
        yield str(group), rows

    single = runs[runs["group"] == ""]
    mapped = _mapped_sets(single)
    is_auto = single["method"] == "auto"
    is_mapped = single["dataset"].isin(mapped)
    on_maps = _runs(studies, "maps").query("method != 'auto'")
    on_pixels = _runs(studies, "pixels")
    count = single["dataset"].nunique()
    with_maps = [single[is_auto | ~is_mapped], on_maps[on_maps["dataset"].isin(mapped)]]
    yield f"{count} sets, with maps where auto takes them", pd.concat(with_maps)
    maps_for_all = _runs(studies, "maps")
    are_images = single["dataset"].isin(maps_for_all["dataset"])
    yield f"The same {count}, with maps for all images", pd.concat([single[~are_images], maps_for_all])
    without = [single[~(is_auto & is_mapped)], on_pixels[on_pixels["dataset"].isin(mapped)]]
    yield f"The same {count}, all as read", pd.concat(without)

    mnist = _runs(studies, "mnist")
    yield "MNIST's digits, with maps", mnist[mnist["dataset"] == "mnist maps"]
    held_out = _runs(studies, "held-out")
    as_read = held_out[~held_out["dataset"].isin(_mapped_sets(held_out))]
    count, total = as_read["dataset"].nunique(), held_out["dataset"].nunique()
    yield f"The {count} of {total} held-out sets that auto takes as read", as_read


def _mapped_sets(runs: pd.DataFrame) -> pd.Series:
    return runs.loc[runs["described_by"] == "gradients", "dataset"]


def _row(name: str, runs: pd.DataFrame) -> dict[str, str]:
    """Only a method that ran on every set can be the rival."""
    unit = "dataset" if runs["dataset"].nunique() > 1 else "trial"
    rates = runs.pivot_table("ccr", unit, "method").dropna(axis=1)
    if "auto" not in rates or rates.shape[1] < 2:
        return {}
    rival = rates.drop(columns="auto").mean().idxmax()
    differences = pd.DataFrame({"all": 0, "lead": rates["auto"] - rates[rival]})
    advantage = mean_intervals(differences, ["all"], "lead").iloc[0]
    seconds = runs.pivot_table("seconds", unit, "method")
    return {
        "data": name,
        "auto's CCR": f"{rates['auto'].mean():.3f}",
        "best rival": method_label(rival),
        "its CCR": f"{rates[rival].mean():.3f}",
        "auto's advantage": markdown.in_points(advantage["mean"], advantage["half"])
        + (", a tie" if abs(advantage["mean"]) <= advantage["half"] else ""),
        "auto's time": f"{(seconds['auto'] / seconds[rival]).median():.0f} times",
    }
