"""A table's columns, once their roles are known, put together as points, ids and labels."""

import re

import numpy as np
import pandas as pd

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.column_warnings import TRIPLETS, ColumnWarning, Role, check_end_column, looks_like_triplets
from ssc_cli.datasets.dataset import LABEL_NAMES, Contents
from ssc_cli.datasets.files import Source
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.tables.layout import Layout
from ssc_cli.datasets.tables.roles import Roles
from ssc_cli.errors import first_few


def assemble(
    source: Source, layout: Layout, roles: Roles, values: Floats, text: dict[int, list[str]], options: ReadOptions
) -> Contents:
    """`values` are the features, and `text` holds the cells of each column that is kept as text."""
    contents = Contents(values, str(source), spare_ids=[text[column] for column in roles.spare_ids])
    contents.column_warnings = _doubts(layout, roles, values, options)
    if layout.header:
        contents.column_ids = _feature_names(layout, roles)
    for column, length in roles.vector_lengths.items():
        contents.notes.append(f"The vectors in {layout.describe(column)} are spread over {length:,} features.")
    if roles.ids is not None:
        contents.row_ids = text[roles.ids]
        contents.id_name = layout.name(roles.ids) or "id"
        contents.notes.append(f"The ids are in {layout.describe(roles.ids)}.")
    if roles.labels is not None:
        contents.labels = np.array(text[roles.labels])
        contents.labels_found_in = layout.describe(roles.labels)
        contents.points_in = "rows"
    elif contents.column_ids:
        _take_dummies(contents, contents.column_ids)
    if _lists_entries(values, contents.row_ids):
        contents.warnings.append(TRIPLETS)
    used = {*roles.features, roles.ids, roles.labels}
    unused = [layout.describe(column) for column in range(layout.width) if column not in used]
    if unused:
        contents.notes.append(f"Not used as features: {first_few(unused)}.")
    return contents


def _feature_names(layout: Layout, roles: Roles) -> list[str]:
    names = []
    for column in roles.features:
        if column in roles.vector_lengths:
            names += [f"{layout.name(column)}[{entry}]" for entry in range(roles.vector_lengths[column])]
        else:
            names.append(layout.name(column))
    return names


def _doubts(layout: Layout, roles: Roles, values: Floats, options: ReadOptions) -> list[ColumnWarning]:
    """End columns that are used as features, but look like something else."""
    ids_are_settled = roles.ids is not None or options.id_column is not None
    id_flag = "--ignore-column" if ids_are_settled else "--id-column"
    found = []
    for end in (0, -1):
        column = roles.features[end]
        if column in roles.vector_lengths:
            continue
        remedies = {}
        if roles.labels is None:
            remedies[Role.LABELS] = f"give --labels {column + 1}"
        is_declared_a_feature = end == 0 and options.id_column == "none"
        if not is_declared_a_feature:
            remedies[Role.IDS] = f"give {id_flag} {column + 1}"
        found += check_end_column(values, end, layout.describe(column, "Column"), remedies, layout.name(column))
    return found


def _lists_entries(values: Floats, ids: list[str] | None) -> bool:
    if ids is not None and values.shape[1] == 2 and len(set(ids)) < len(ids):  # They may be the entries' rows.
        rows, _ = pd.factorize(np.array(ids))
        values = np.column_stack([rows, values])
    return looks_like_triplets(values)


def _take_dummies(contents: Contents, names: list[str]) -> None:
    """Columns such as class_a, class_b that together are one-hot hold the labels."""
    prefixes = [re.split(r"[ _.=-]|(?=\d)", name)[0].lower() for name in names]
    places = [place for place, prefix in enumerate(prefixes) if prefix in LABEL_NAMES]
    if not 1 < len(places) < len(names) - 1:
        return
    marks = contents.values[:, places]
    if not (np.isin(marks, (0, 1)).all() and (marks.sum(axis=1) == 1).all()):
        return
    dummies = [names[place] for place in places]
    contents.labels = np.array(dummies)[marks.argmax(axis=1)]
    contents.labels_found_in = f"{len(dummies)} one-hot columns, from {dummies[0]!r} on"
    contents.points_in = "rows"
    contents.drop_columns(dummies)
    contents.column_warnings = [doubt for doubt in contents.column_warnings if doubt.role != Role.LABELS]
