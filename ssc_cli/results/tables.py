"""The result tables: their columns, and reading and writing them."""

import io
import json
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ssc_cli.core.coding.methods import BUILT_IN, METHOD_NAME
from ssc_cli.errors import InputError
from ssc_cli.results.axes import AXES, OWN_AXIS, OWN_METRIC, OWN_SETTING, SIZES, own_name
from ssc_cli.results.measures import SCORES

Tables = dict[str, pd.DataFrame]


class Schema(NamedTuple):
    command: str  # that writes it
    needed: str  # the columns without which it cannot be read. A table may have more.
    added: str = ""  # since its first release, in order. They are written last, so that the others keep their places.


_CURVES = "method trial m r_par r_perp aod_deg p_correct"
_SCORES = "method trial ccr subspace_error"
_SIZES = "ambient_dim subspace_dim subspaces points_per_subspace"
_NOISE = "affinity snr_db epsilon"
_SET = "dataset points features clusters method trial ccr nmi ari subspace_error"
_AUDIT = "size affinity epsilon method trial picks correct guaranteed"
_CHECKS = (
    "certified violations_certified refutations_printed guaranteed_tight violations_tight guaranteed_margin "
    "right_so_far violations_margin"
)
_BOUNDS = "expected_at_least expected_at_most sdp sdp_at_least sdp_at_most sdp_margin"
SCHEMAS = {
    "synth_iterations": Schema("synth", f"affinity epsilon {_CURVES}", f"sdp aod_auc {_SIZES}"),
    "synth_ccr": Schema("synth", f"{_NOISE} {_SCORES}", f"unconverged ccr_known_subspaces {_SIZES}"),
    "synth_m_max": Schema("synth", f"{_NOISE} m_max {_SCORES}", f"unconverged last_aod_deg last_p_correct {_SIZES}"),
    "synth_aod": Schema("synth", "affinity epsilon method trial m aod_deg picks p_correct", _SIZES),
    "synth_tau": Schema("synth", f"{_NOISE} tau {_SCORES} picks reached aod_deg sdp", f"sdp {_SIZES}"),
    "synth_sweep": Schema("synth", f"{_NOISE} {_SCORES}", f"unconverged {_SIZES}"),
    "synth_tuned": Schema("synth", f"{_NOISE} {_SCORES} tuned", _SIZES),
    "synth_times": Schema("synth", f"{_NOISE} method trial seconds", _SIZES),
    "yaleb_iterations": Schema("yaleb", f"subjects {_CURVES}", "sdp aod_auc repeats p_correct_new sample"),
    "yaleb_ccr": Schema("yaleb", f"subjects {_SCORES}", "unconverged subspace_affinity sample"),
    "yaleb_m_max": Schema("yaleb", f"subjects m_max {_SCORES}", "unconverged last_aod_deg last_p_correct sample"),
    "yaleb_sweep": Schema("yaleb", f"subjects {_SCORES}", "unconverged sample"),
    "yaleb_tuned": Schema("yaleb", f"subjects {_SCORES} tuned", "sample"),
    "yaleb_times": Schema("yaleb", "subjects method trial seconds", "sample"),
    "benchmark": Schema("benchmark", _SET, "agreement confidence_auc unconverged described_by"),
    "benchmark_sweep": Schema("benchmark", _SET),
    "benchmark_tuned": Schema("benchmark", f"{_SET} tuned"),
    "benchmark_times": Schema("benchmark", "dataset method trial seconds"),
    "digits_ccr": Schema("digits", _SCORES, "unconverged"),
    "lemma_samples": Schema("lemma-check", "epsilon phi inner_product low high"),
    "lemma_bounds": Schema("lemma-check", "epsilon phi low high searched_low searched_high attained_low attained_high"),
    "lemma_pair": Schema("lemma-check", "extreme epsilon phi theta inner_product"),
    "theorem": Schema("theorem-check", f"{_AUDIT} undecided violations", f"{_CHECKS} {_BOUNDS}"),
    "theorem_adversarial": Schema(
        "theorem-check",
        f"{_AUDIT} guaranteed_printed certified violations violations_printed violations_certified refutations_printed",
        _CHECKS,
    ),
    "theorem_conditions": Schema(
        "theorem-check",
        "size affinity epsilon coherence inradius_low inradius_high condition_4 condition_5 condition_9",
        "condition_9_tight",
    ),
    "theorem_counterexample": Schema(
        "theorem-check",
        "method coherence printed_limit corrected_limit own_score outsider_score first_pick_correct",
        "condition_10",
    ),
    "illustrations": Schema("theorem-check", "figure panel role x y z"),
    "cost": Schema("cost", "scores m_max method trial seconds"),
}
_UNDECLARED = "affinity_requested surplus_components unlinked group error seconds m_max tau"
_TEXT = {"method", "size", "panel", "role", "extreme", "scores", "first_pick_correct", "described_by"} | {
    f"condition_{n}" for n in (4, 5, 9, 10)
}
_NAMES = ("dataset", "group", "error", "method")  # Text even where it looks like a number, or like a missing value.
_EMPTY = ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None"]  # as other programs save it
_TITLE_LINES = 20
_MAY_BE_EMPTY = {"aod_deg", "p_correct", "subspace_error"}


def to_csv(table: pd.DataFrame) -> bytes:
    """Eight significant digits and one line ending, so that equal runs give equal files."""
    return table.to_csv(index=False, float_format="%.8g", lineterminator="\n").encode()


def our_columns(command: str) -> set[str]:
    """The names that a user's column cannot have in this command's tables."""
    declared = [
        f"{needed} {added}" for writer, needed, added in SCHEMAS.values() if writer == command and " ccr" in needed
    ]
    return {*" ".join([*declared, _UNDECLARED]).split(), *SIZES, *(measure.column for measure in SCORES)}


def setting_column(key: str, command: str, settings: Mapping[str, Any]) -> str:
    """A swept key has its own name, unless another column has that."""
    taken = {*our_columns(command), *(settings.get("model_sweep") or ()), *settings.get("metrics", ())}
    return f"sweep_{key}" if key in taken - {"m_max", "tau"} else key


def own_columns(command: str, settings: Mapping[str, Any]) -> dict[str, str]:
    """The columns that a run with these recorded settings owes to its user, each with its name once it is read."""
    swept = [key for own in settings.get("method_settings", {}).values() for key in own.get("sweep") or ()]
    kinds = {
        OWN_AXIS: settings.get("model_sweep") or (),
        OWN_METRIC: settings.get("metrics", ()),
        OWN_SETTING: [setting_column(key, command, settings) for key in swept if key not in ("m_max", "tau")],
    }
    return {name: mark + name for mark, names in kinds.items() for name in names}


def as_cell(value: Any) -> Any:
    """A swept value, which may be anything that a config holds."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return as_spreadsheet_text(value if isinstance(value, str) and value else json.dumps(value).replace("null", "none"))


def setting_text(values: Mapping[str, Any]) -> str:
    """For a message, such as 'p = 3, m_max = 10'."""
    return ", ".join(f"{key} = {as_cell(value)}" for key, value in values.items())


def in_column_order(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """As its file has it. What the schema does not name is newer than what it does, and the user's own come last."""
    own = [column for column in table if column != own_name(column)]
    _, needed, added = SCHEMAS[name]
    newest = [column for column in (*SIZES, *(measure.column for measure in SCORES)) if column not in needed.split()]
    last = [column for column in dict.fromkeys([*added.split(), *newest, *own]) if column in table]
    return table[[*table.columns.drop(last), *last]].rename(columns=own_name)


def cell_text(value: object) -> str:
    """A value as a table for people shows it."""
    if pd.isna(value):
        return ""
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def as_spreadsheet_text(text: str) -> str:
    """Quote what a spreadsheet would run as a formula."""
    is_number = text.lstrip("+-").replace(".", "", 1).isdecimal()
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) and not is_number else text


def parse_table(path: Path, text: str, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Checked against its schema. A table that a spreadsheet has saved again reads the same."""
    command, needed, _ = SCHEMAS[path.stem]
    required = needed.split()
    table, header_line = _read_csv(path, text, required[0], own_columns(command, settings))
    missing = [column for column in required if column not in table]
    if missing:
        noun = "columns" if len(missing) > 1 else "column"
        raise InputError(f"{path} lacks the {noun} {', '.join(missing)}.")
    if table.empty:
        raise InputError(f"{path} has no rows.")
    for column in table:
        cells = table[column]
        is_needed = column in (*required, *SIZES, "sample")
        if settings.get("model") and cells.isna().all():  # What cannot reach a user's model is empty.
            continue
        table[column] = _typed(column, cells, is_needed)
        if is_needed:
            _check_column(path, cells, table[column], header_line, table.get("neighbours") == 0)
    _refuse_repeated_trials(path, table, required, header_line)
    return table


def _refuse_repeated_trials(path: Path, table: pd.DataFrame, required: list[str], header_line: int) -> None:
    """They would be counted as further trials, or averaged with another experiment's."""
    if "trial" not in required:
        return
    own = [column for column in table if column.startswith((OWN_AXIS, OWN_SETTING))]
    known = [*AXES, *own, "affinity_requested", "dataset", "size", "scores", "method", "trial"]
    keys = [column for column in known if column in table]
    repeated = table.duplicated(keys + (["aod_deg"] if path.stem == "synth_aod" else []))
    if repeated.any():
        raise InputError(
            f"{path}, row {header_line + 1 + repeated.idxmax()}: it repeats the trial of an earlier row, with the same "
            f"{', '.join(keys)}. Tables of different runs cannot be joined; give one run a list of values instead."
        )


def _read_csv(path: Path, text: str, first_column: str, own: Mapping[str, str]) -> tuple[pd.DataFrame, int]:
    """The table, and the line of its header. Anything above that is a title."""
    lines = text.splitlines()[:_TITLE_LINES] or [""]
    start = next((place for place, line in enumerate(lines) if first_column in line.lower()), 0)
    try:
        separator = max(",;\t|", key=lines[start].count)
        table = _with_names_as_text(text, own, sep=separator, skiprows=start, skipinitialspace=True)
    except ValueError as error:
        raise InputError(f"{path} is not a readable table: {str(error).strip()}") from None
    table = table.rename(columns=lambda name: own.get(name.strip(), name.strip().lower()))
    return table.dropna(how="all"), start + 1


def read_as_written(path: Path) -> pd.DataFrame:
    return _with_names_as_text(path.read_text(encoding="utf-8"))


def _with_names_as_text(text: str, own: Collection[str] = (), **layout: Any) -> pd.DataFrame:
    columns = pd.read_csv(io.StringIO(text), nrows=0, **layout).columns
    names = [column for column in columns if column.strip().lower() in _NAMES or column.strip() in own]
    return pd.read_csv(
        io.StringIO(text),
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values={column: [""] if column in names else _EMPTY for column in columns},
        low_memory=False,
        **layout,
    )


def _check_column(path: Path, cells: pd.Series, values: pd.Series, header_line: int, has_no_edge: Any) -> None:
    bad = values.isna()
    if cells.name == "ccr":
        bad &= cells.notna() | np.logical_not(has_no_edge)
    may_have_failed = path.stem.startswith("benchmark") and cells.name in ("ccr", "nmi", "ari")
    if may_have_failed or cells.name in _MAY_BE_EMPTY:
        bad &= cells.notna()
    if bad.any():
        row = bad.idxmax()
        problem = "the cell is empty" if pd.isna(cells[row]) else f"{str(cells[row])[:40]!r} is not a valid value"
        raise InputError(f"{path}, row {header_line + 1 + row}, column '{cells.name}': {problem}.")


def _method_name(name: str) -> str | None:
    if name.lower() in BUILT_IN:
        return name.lower()
    return name if re.fullmatch(METHOD_NAME, name) else None


def _typed(column: str, cells: pd.Series, required: bool) -> pd.Series:
    """The column as numbers or as trimmed text, with NaN wherever a cell cannot be what it should."""
    if not pd.api.types.is_numeric_dtype(cells) or column in _NAMES:
        text = cells.astype("string").str.strip().str.normalize("NFC")
        if column == "method":
            names = {name: _method_name(name) for name in text.dropna().unique()}
            return text.map(names).astype("string")
        text = text.str.replace(r"^'(?=\s*[=+@-])", "", regex=True)  # Undoes `as_spreadsheet_text`.
        if column in _NAMES:
            return text
        cells = pd.to_numeric(text.str.replace(",", ".").astype(object), errors="coerce").astype(float)
        if column in _TEXT or (not required and cells.count() < text.count()):
            return text
    # Only the SNR of noise-free data is infinite.
    return cells if column == "snr_db" else cells.mask(cells.abs() == float("inf"))
