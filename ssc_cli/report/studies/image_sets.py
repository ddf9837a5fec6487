"""What `auto` owes to HOG-like features, and how it does on sets that it was not tuned on."""

from collections.abc import Iterator

import pandas as pd

from ssc_cli.report import markdown
from ssc_cli.report.result_folder import if_run
from ssc_cli.report.studies.folders import Folders
from ssc_cli.results.names import method_label

_FAR_BELOW = 0.1  # CCR
_BEST_OTHER = "best other, any setting"


def section(studies: Folders) -> list[str]:
    blocks = [*_same_maps(studies), *_mnist(studies), *_changing_light(studies)]
    if blocks:
        blocks.insert(0, "## Images")
    return blocks + _held_out(studies)


def _rates(table: pd.DataFrame) -> pd.DataFrame:
    return table.pivot_table("ccr", "dataset", "method", sort=False)


@if_run
def _same_maps(studies: Folders) -> Iterator[str]:
    names = ("benchmark-maps", "benchmark-methods", "benchmark-pixels", "benchmark-auto")
    maps, others, auto, choosing = (studies[name].table("benchmark").rows for name in names)
    on_maps = _rates(maps)
    on_pixels = _rates(pd.concat([others, auto])).reindex(on_maps.index)
    rates = on_maps.reindex(columns=on_pixels.columns)
    rates[_BEST_OTHER] = on_maps.drop(columns="auto").max(axis=1)
    is_mapped = on_maps.index.isin(choosing.loc[choosing["described_by"] == "gradients", "dataset"])
    before = on_pixels[is_mapped].mean()
    after = rates[is_mapped].mean()
    rates.loc[f"mean of the {is_mapped.sum()}, on maps"] = after
    rates.loc["the same, on pixels"] = before
    table = rates.map("{:.3f}".format, na_action="ignore").rename(columns=method_label)
    rival = after.drop(["auto", _BEST_OTHER]).idxmax()
    yield from [
        "In the table of single sets above, only `auto` could describe images by their HOG-like features. Here every "
        f"method is given the HOG-like features of the {len(on_maps)} sets of images, for one shuffle. `auto` chooses "
        f"them for {is_mapped.sum()} of them, and there they take its mean CCR from {before['auto']:.3f} to "
        f"{after['auto']:.3f}. The same maps take {method_label(rival)} from {before[rival]:.3f} to "
        f"{after[rival]:.3f}. If the true labels choose among {on_maps.shape[1] - 1} other methods and settings for "
        f"each set, those reach {after[_BEST_OTHER]:.3f}.",
        markdown.table(table.rename_axis("set").reset_index()),
    ]


@if_run
def _mnist(studies: Folders) -> Iterator[str]:
    table = studies["benchmark-mnist"].table("benchmark").rows
    own = table.loc[table["method"] == "auto", "ccr"]
    rates = table.pivot_table("ccr", "method", "described_by", sort=False)
    rates = rates.rename(index=method_label, columns={"given": "mean CCR on pixels", "gradients": "mean CCR on maps"})
    yield from [
        f"On {table['points'].max():,.0f} of MNIST's digits, `auto`'s lowest CCR in {table['trial'].nunique()} "
        f"shuffles is {own.min():.3f}. It was tuned with these digits in view, so they are not held out.",
        markdown.table(rates.map("{:.3f}".format, na_action="ignore").reset_index()),
    ]


@if_run
def _changing_light(studies: Folders) -> Iterator[str]:
    table = studies["benchmark-light"].table("benchmark").rows
    rates = _rates(table)
    on_pixels = (table.loc[table["method"] == "auto", "described_by"] == "given").sum()
    m_max = studies["benchmark-light"].m_max("benchmark")
    far_below = (rates["auto"] < rates["mp"] - _FAR_BELOW).sum()
    yield from [
        f"Under changing light the HOG-like features mislead. On {len(rates)} random groups of "
        f"{table['clusters'].min():g} to {table['clusters'].max():g} people from Extended Yale B, `auto` kept the "
        f"pixels for {on_pixels}. Its mean CCR is {rates['auto'].mean():.3f} and its lowest {rates['auto'].min():.3f}, "
        f"against a mean of {rates['mp'].mean():.3f} for MP with {m_max} iterations. It fell more than "
        f"{_FAR_BELOW} below that MP on {far_below} of the groups."
    ]


@if_run
def _held_out(studies: Folders) -> Iterator[str]:
    table = studies["benchmark-held-out"].table("benchmark").rows
    others = _rates(table)
    own = others.pop("auto")
    rival = others.mean().idxmax()
    shown = pd.DataFrame({"auto": own, method_label(rival): others[rival], _BEST_OTHER: others.max(axis=1)})
    means = shown.mean()
    shown.loc[f"mean of {len(own)}"] = means
    shown = shown.map("{:.3f}".format).assign(which=others.idxmax(axis=1).map(method_label))
    yield from [
        "## Held-out sets",
        f"`auto` was not tuned on these {len(own)} sets. Its mean CCR over {table['trial'].nunique()} shuffles is "
        f"{means['auto']:.3f}. The best of {others.shape[1]} other methods and settings is {method_label(rival)}, with "
        f"{others[rival].mean():.3f}. If the true labels choose among them for each set, they reach "
        f"{means[_BEST_OTHER]:.3f}. Only `auto` could use HOG-like features.",
        markdown.table(shown.rename_axis("set").reset_index()),
    ]
