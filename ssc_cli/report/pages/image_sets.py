"""What `auto` owes to gradient maps, and how it does on sets that it was not tuned on."""

import pandas as pd

from ssc_cli.figures.style import method_label
from ssc_cli.report import benchmark, markdown
from ssc_cli.report.source import Studies, study_table

_FAR_BELOW = 0.1  # CCR


def section(studies: Studies) -> list[str]:
    blocks = [*_same_maps(studies), *_mnist(studies), *_changing_light(studies)]
    if blocks:
        blocks.insert(0, "## Images")
    return blocks + _held_out(studies)


def _rates(table: pd.DataFrame) -> pd.DataFrame:
    return table.pivot_table("ccr", "dataset", "method", sort=False)


def _same_maps(studies: Studies) -> list[str]:
    maps = study_table(studies, "benchmark-maps", "benchmark")
    others = study_table(studies, "benchmark-methods", "benchmark")
    auto = study_table(studies, "benchmark-pixels", "benchmark")
    if maps is None or others is None or auto is None:
        return []
    on_maps = _rates(maps)
    on_pixels = _rates(pd.concat([others, auto])).reindex(on_maps.index)
    at_defaults = on_maps.reindex(columns=on_pixels.columns)
    at_defaults["best other, any setting"] = on_maps.drop(columns="auto").max(axis=1)
    means = at_defaults.mean()
    at_defaults.loc["mean on the maps"] = means
    at_defaults.loc["mean on the pixels"] = on_pixels.mean()
    table = at_defaults.map("{:.3f}".format, na_action="ignore").rename(columns=method_label)
    return [
        "In the table of single sets above, only `auto` could describe images by their gradient maps. Here every "
        f"method is given the maps of the {len(on_maps)} sets of images, for one shuffle. They take `auto`'s mean CCR "
        f"from {on_pixels['auto'].mean():.3f} to {means['auto']:.3f}, although they ruin `yale_b`, where it would "
        f"choose the pixels. The last column lets the true labels choose among {on_maps.shape[1] - 1} other methods "
        f"and settings for each set, which gives {means.iloc[-1]:.3f}.",
        markdown.table(table.rename_axis("set").reset_index()),
    ]


def _mnist(studies: Studies) -> list[str]:
    table = study_table(studies, "benchmark-mnist", "benchmark")
    if table is None:
        return []
    rates = table.pivot_table("ccr", "described_by", "method", sort=False)
    rates = rates.map("{:.3f}".format, na_action="ignore").rename(columns=method_label)
    own = table.loc[table["method"] == "auto", "ccr"]
    return [
        f"On 5,000 of MNIST's digits, `auto` chooses the maps, and its CCR runs from {own.min():.3f} to "
        f"{own.max():.3f} over {table['trial'].nunique()} shuffles. These digits were in view while it was tuned.",
        markdown.table(rates.rename(index={"given": "pixels"}).rename_axis("mean CCR on").reset_index()),
    ]


def _changing_light(studies: Studies) -> list[str]:
    table = study_table(studies, "benchmark-light", "benchmark")
    if table is None:
        return []
    rates = _rates(table)
    on_pixels = (table.loc[table["method"] == "auto", "described_by"] == "given").sum()
    far_below = (rates["auto"] < rates["mp"] - _FAR_BELOW).sum()
    return [
        f"Under changing light the maps mislead. On {len(rates)} random groups of {table['clusters'].min():g} to "
        f"{table['clusters'].max():g} people from Extended Yale B, `auto` kept the pixels for {on_pixels}. Its mean "
        f"CCR is {rates['auto'].mean():.3f} and its lowest {rates['auto'].min():.3f}, against a mean of "
        f"{rates['mp'].mean():.3f} for MP with 5 picks. It fell more than {_FAR_BELOW} below that MP on {far_below} "
        "of the groups."
    ]


def _held_out(studies: Studies) -> list[str]:
    table = study_table(studies, "benchmark-held-out", "benchmark")
    if table is None:
        return []
    means = _rates(table).mean()
    rival = means.drop("auto").idxmax()
    ((_, by_set),) = benchmark.summaries(table.assign(group=""))
    return [
        "## Held-out sets",
        f"`auto` was not tuned on these {table['dataset'].nunique()} sets. Its mean CCR over "
        f"{table['trial'].nunique()} shuffles is {means['auto']:.3f}, against {means[rival]:.3f} for "
        f"{method_label(rival)}, the best of the others here at their defaults.",
        markdown.table(by_set),
    ]
