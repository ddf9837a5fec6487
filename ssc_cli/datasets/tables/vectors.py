"""A cell that holds a whole vector, as Python, NumPy or a database prints one."""

import re

_WRAPPED = re.compile(
    r"(?:(?:np\.|numpy\.)?array\(|tensor\()?\[+(.*?)\]+(?:,[^\[\]]*)?\)?|\{(.*)\}|\((.*,.*)\)", re.DOTALL
)
_SCALAR_TYPE = re.compile(r"np\.\w+\(([^()]*)\)")  # As NumPy 2 prints the members of a list.
SHORTENED = "..."


def entries(cell: str) -> list[str] | None:
    """The entries of a vector of at least two numbers, as text. None for any other cell."""
    if not cell.endswith(("]", ")", "}")):
        return None
    match = _WRAPPED.fullmatch(cell)
    if match is None:
        return None
    inside = _SCALAR_TYPE.sub(r"\1", match[match.lastindex or 1])
    found = inside.replace(",", " ").split()
    if len(found) < 2 or not all(map(_is_entry, found)):
        return None
    return ["nan" if entry in ("None", "null", "NULL") else entry for entry in found]


def _is_entry(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return text in (SHORTENED, "None", "null", "NULL")
    return True


def usual_length(cells: list[str]) -> int:
    """The number of features in a column with these cells: the length of its first vector, or else 1."""
    for cell in cells:
        found = entries(cell)
        if found:
            return len(found)
    return 1


def vector_numbers(cell: str, length: int) -> list[float]:
    """Raises ValueError, with a sentence that says what is wrong."""
    found = entries(cell)
    if found is None:
        raise ValueError(f"{cell[:40]!r} is not a vector of numbers.")
    if SHORTENED in found:
        raise ValueError(
            "the vector was shortened with '...' when it was printed, so its numbers are lost. "
            "Save the table again with each vector turned into a list, or as Parquet."
        )
    if len(found) != length:
        raise ValueError(f"the vector has {len(found)} entries, but the first one has {length}.")
    return list(map(float, found))
