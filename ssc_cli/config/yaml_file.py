"""A YAML config as plain values, with the usual slips caught."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError

MAX_BYTES = 2**20
MAX_VALUES = 20_000
_PASTED = str.maketrans("\xa0\u202f\u2212\u2013\u201c\u201d\u2018\u2019", "  --\"\"''", "\u200b\ufeff\x1a")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")
_UNTYPED = {"arguments", "sweep", "model_arguments", "model_sweep"}  # Only a plug-in knows what these should be.
_WORDS = {"none": None, ".inf": float("inf"), "-.inf": -float("inf")} | yaml.constructor.SafeConstructor.bool_values


def read_yaml(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES) if not path.is_file() or path.stat().st_size else ""
    return _parse(text, str(path), has_lines=True)


def read_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """The values of `--set KEY=VALUE`, each read as a line of a config would be."""
    values = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        key = key.strip()
        if not (key and equals) or len(assignment.splitlines()) > 1:
            raise InputError(f"--set {assignment}: write KEY=VALUE, such as --set noise=gaussian.")
        if key in values:
            raise InputError(f"--set gives '{key}' twice. For several values, write a list such as '{key}=[1, 2]'.")
        (values[key],) = _parse(f"{json.dumps(key)}: {value}", f"--set {assignment}", has_lines=False).values()
    return values


def as_yaml(config: dict[str, Any]) -> str:
    """Text that `read_yaml` reads back as it was."""
    return yaml.dump(config, Dumper=_Dumper, allow_unicode=True, sort_keys=False, default_flow_style=None)


class _Dumper(yaml.SafeDumper):
    def quote_if_needed(self, text: str) -> yaml.Node:
        is_plainly_text = _as_it_reads(text) == text and not _DECIMAL_COMMA.fullmatch(text)
        style = None if is_plainly_text else "'"
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _Dumper.quote_if_needed)


def _as_it_reads(text: str) -> Any:
    """An unquoted value that has no declared type. Unlike YAML 1.1, this takes 010 for ten and 1e-3 for a number."""
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return _WORDS.get(text.lower(), text)


def _parse(text: str, source: str, has_lines: bool) -> dict[str, Any]:
    builder = _Builder(source, has_lines)
    try:
        documents = yaml.compose_all(text.translate(_PASTED).expandtabs(4), yaml.SafeLoader)
        roots = [root for root in documents if root.value]
        if len(roots) > 1 or not all(isinstance(root, yaml.MappingNode) for root in roots):
            raise InputError(f"{source} must be one list of `key: value` lines, with a space after each colon.")
        return builder.build(roots[0], "") if roots else {}
    except yaml.MarkedYAMLError as error:
        raise InputError(f"{builder.place(error.problem_mark)} is not valid YAML: {error.problem}.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{source} is not valid YAML: {str(error).splitlines()[0]}.") from None
    except RecursionError:
        raise InputError(f"{source} nests without end; the limit is {MAX_VALUES:,} values, aliases expanded.") from None


class _Builder:
    """Numbers stay text for pydantic to read, since YAML 1.1 takes 010 for octal and 1e-3 for a word."""

    def __init__(self, source: str, has_lines: bool) -> None:
        self._source = source
        self._has_lines = has_lines
        self._values = 0

    def place(self, mark: yaml.Mark | None) -> str:
        return f"{self._source}, line {mark.line + 1}" if mark and self._has_lines else self._source

    def build(self, node: Any, key: str, is_untyped: bool = False) -> Any:
        self._values += 1
        if self._values > MAX_VALUES:
            raise InputError(f"{self._source} is over the limit of {MAX_VALUES:,} values, aliases expanded.")
        is_untyped = is_untyped or not _UNTYPED.isdisjoint(key.split("."))
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, is_untyped)
        if isinstance(node, yaml.SequenceNode):
            self._refuse_split_decimals(node, key, is_untyped)
            return [self.build(item, key, is_untyped) for item in node.value]
        is_quoted = node.style is not None
        if is_untyped and is_quoted:
            return node.value
        text = node.value.strip()
        if _DECIMAL_COMMA.fullmatch(text):
            raise self._comma_error(node, key, text)
        if node.tag.endswith(":null") or text.lower() == "none":
            return None
        return _as_it_reads(text) if is_untyped else text

    def _mapping(self, node: yaml.MappingNode, is_untyped: bool) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = str(self.build(key_node, ""))
            if key in own:
                raise self._error(key_node, f"'{key}' is given twice. Remove one, or put both values in one list.")
            value = self.build(value_node, key, is_untyped)
            if key == "<<" and isinstance(value, dict):
                inherited.update(value)
            else:
                own[key] = value
        return inherited | own

    def _refuse_split_decimals(self, node: yaml.SequenceNode, key: str, is_untyped: bool) -> None:
        """[0,1, 0,4] is four items to YAML. The mixed spacing, or a pair such as [0,5], gives it away."""
        pairs = list(zip(node.value, node.value[1:], strict=False))
        tight = [(a, b) for a, b in pairs if node.flow_style and b.start_mark.index == a.end_mark.index + 1]
        suspects = [f"{a.value},{b.value}" for a, b in tight if _DECIMAL_COMMA.fullmatch(f"{a.value},{b.value}")]
        if suspects and key in ("affinity", "epsilon", "ccr_epsilon") and suspects[0].startswith("0,"):
            raise self._comma_error(node, key, suspects[0])
        is_a_fraction = is_untyped and all(suspect.startswith("0,") for suspect in suspects)
        if suspects and (key == "snr_db" or is_a_fraction) and len(tight) < len(pairs):
            raise self._comma_error(node, key, suspects[0])

    def _comma_error(self, node: yaml.Node, key: str, text: str) -> InputError:
        return self._error(
            node,
            f"'{key}' has {text}. Write {text.replace(',', '.')} for a decimal, "
            f"[{text.replace(',', ', ')}] for a list, and no separator in thousands.",
        )

    def _error(self, node: yaml.Node, message: str) -> InputError:
        return InputError(f"{self.place(node.start_mark)}: {message}")
