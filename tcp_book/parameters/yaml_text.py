"""YAML gives the structure only. Values stay text, so ``1e9`` and ``010`` mean what they say."""

import os
import re
import reprlib
from typing import Any

import yaml

from .doubts import warn

_NAMES = ("structure", "organ", "dvh", "schedule", "compare")
_DEEPEST = 3  # compare, a course in it, and that course's doses


def entries(text: str, source: str) -> list[tuple[int, str, Any]]:
    """The line, name and value of each entry in a parameter file."""
    node = _compose(text, source)
    if node is None or node.value == "":
        return []
    if not isinstance(node, yaml.MappingNode):
        raise ValueError(f"{source}, line {node.start_mark.line + 1}: write lines such as 'f: 0.7'")
    for key, value in node.value:
        if key.value in _NAMES and isinstance(value, yaml.ScalarNode) and value.style is None:
            _look_past_hash(key.value, value)
    return _entries(node, source, depth=1)


def _look_past_hash(name: str, node: Any) -> None:
    """YAML takes " #" to start a comment, but we number a repeated structure as in "Met #2"."""
    rest = node.end_mark.buffer[node.end_mark.pointer :].partition("\n")[0].rstrip("\0 ")
    numbered = re.fullmatch(r"((?: +#\d+)+)( +#.*)?", rest)
    if numbered and name in ("structure", "organ"):
        node.value += numbered[1]
    elif re.match(r" +#[^\s#]", rest):
        warn(
            name,
            f"on line {node.end_mark.line + 1} of the parameter file, the text from # onwards was "
            "taken as a comment. If it is part of the name, put the name in quotes",
        )


def inline(name: str, value: Any) -> Any:
    """The list or mapping in text such as ``{days: [0], doses: [24]}``; anything else as it is."""
    bracketed = isinstance(value, str) and value.lstrip().startswith(("[", "{"))
    if not bracketed or os.path.exists(value):
        return value
    return _value(_compose(value, name), name, name, depth=1)


def _compose(text: str, source: str) -> Any:
    text = re.sub("[\x80-\x9f\u200b]", "", text).expandtabs(2)
    try:
        return yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        where = f", line {mark.line + 1}" if mark else ""
        raise ValueError(f"{source}{where}: not valid YAML ({error.problem})") from None
    except (yaml.YAMLError, RecursionError):
        raise ValueError(f"{source} is not valid YAML") from None


def _entries(node: yaml.MappingNode, source: str, depth: int) -> list[tuple[int, str, Any]]:
    found = []
    seen: dict[str, int] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        name = key.value if isinstance(key, yaml.ScalarNode) else "?"
        where = f"{source}, line {line}: {reprlib.repr(name)}"
        if name in seen:
            raise ValueError(f"{where} is given twice, first on line {seen[name]}")
        seen[name] = line
        found.append((line, name, _value(value, source, where, depth)))
    return found


def _value(node: yaml.Node, source: str, where: str, depth: int) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.MappingNode):
        if depth < _DEEPEST:
            return {name: value for _, name, value in _entries(node, source, depth + 1)}
    elif not any(isinstance(item, yaml.SequenceNode) for item in node.value):
        return [_value(item, source, where, depth + 1) for item in node.value]
    raise ValueError(f"{where} must be a number or a flat list of numbers")
