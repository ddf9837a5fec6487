"""A YAML config as plain values, with the usual slips caught."""

import re
from pathlib import Path
from typing import Any

import yaml

from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError

MAX_BYTES = 2**20
MAX_VALUES = 20_000
_PASTED = str.maketrans("\xa0\u202f\u2212\u2013\u201c\u201d\u2018\u2019", "  --\"\"''", "\u200b\ufeff\x1a")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")


def read_yaml(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES) if not path.is_file() or path.stat().st_size else ""
    try:
        documents = yaml.compose_all(text.translate(_PASTED).expandtabs(4), yaml.SafeLoader)
        roots = [root for root in documents if root.value]
        if len(roots) > 1 or not all(isinstance(root, yaml.MappingNode) for root in roots):
            raise InputError(f"{path} must be one list of `key: value` lines, with a space after each colon.")
        return _Builder(path).build(roots[0], "") if roots else {}
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line} is not valid YAML: {error.problem}.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML: {str(error).splitlines()[0]}.") from None
    except RecursionError:
        raise InputError(f"{path} nests without end; the limit is {MAX_VALUES:,} values, aliases expanded.") from None


class _Builder:
    """Numbers stay text for pydantic to read, since YAML 1.1 takes 010 for octal and 1e-3 for a word."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._values = 0

    def build(self, node: yaml.Node, key: str) -> Any:
        self._values += 1
        if self._values > MAX_VALUES:
            raise InputError(f"{self._path} is over the limit of {MAX_VALUES:,} values, aliases expanded.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node)
        if isinstance(node, yaml.SequenceNode):
            self._refuse_split_decimals(node, key)
            return [self.build(item, key) for item in node.value]
        text = node.value.strip()
        if _DECIMAL_COMMA.fullmatch(text):
            raise self._comma_error(node, key, text)
        return None if node.tag.endswith(":null") or text.lower() == "none" else text

    def _mapping(self, node: yaml.MappingNode) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = str(self.build(key_node, ""))
            if key in own:
                raise self._error(key_node, f"'{key}' is given twice. Remove one, or put both values in one list.")
            value = self.build(value_node, key)
            if key == "<<" and isinstance(value, dict):
                inherited.update(value)
            else:
                own[key] = value
        return inherited | own

    def _refuse_split_decimals(self, node: yaml.SequenceNode, key: str) -> None:
        """[0,1, 0,4] is four items to YAML. The mixed spacing, or a pair such as [0,5], gives it away."""
        pairs = list(zip(node.value, node.value[1:], strict=False))
        tight = [(a, b) for a, b in pairs if node.flow_style and b.start_mark.index == a.end_mark.index + 1]
        suspects = [f"{a.value},{b.value}" for a, b in tight if _DECIMAL_COMMA.fullmatch(f"{a.value},{b.value}")]
        if suspects and key in ("affinity", "epsilon", "ccr_epsilon") and suspects[0].startswith("0,"):
            raise self._comma_error(node, key, suspects[0])
        if suspects and key == "snr_db" and len(tight) < len(pairs):
            raise self._comma_error(node, key, suspects[0])

    def _comma_error(self, node: yaml.Node, key: str, text: str) -> InputError:
        return self._error(
            node,
            f"'{key}' has {text}. Write {text.replace(',', '.')} for a decimal, "
            f"[{text.replace(',', ', ')}] for a list, and no separator in thousands.",
        )

    def _error(self, node: yaml.Node, message: str) -> InputError:
        return InputError(f"{self._path}, line {node.start_mark.line + 1}: {message}")
