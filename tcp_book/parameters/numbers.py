"""Numbers and lists of numbers."""

import math
import re
import reprlib
from typing import Any

import numpy as np

from tcp_core import _checks

MAX_LIST = 8
_NUMBER = re.compile(r"[+-]?(\d[\d_]*\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?\.?(inf|nan)", re.I | re.A)


def is_unset(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.lower() in ("", "~", "null", "none"))


def _as_number(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\u2212", "-")
    if re.fullmatch(r"[+-]?[\d.]+(,\d+)+(e[+-]?\d+)?", text, re.I):
        raise ValueError(
            f"{name} has a comma in {reprlib.repr(text)}; write 0.5 for a half, 1000 for a thousand"
        )
    if not _NUMBER.fullmatch(text):
        return value
    text = re.sub(r"_|\.(?=[in])", "", text.lower())
    return int(text) if text.lstrip("+-").isdigit() and len(text) < 30 else float(text)


def real(name: str, value: Any, low: float, high: float, or_zero: bool = False) -> float:
    value = _as_number(name, value)
    for limit in (low, high):  # rounding may leave a value just outside
        if isinstance(value, float) and math.isclose(value, limit, rel_tol=1e-12):
            value = limit
    result = _checks.number(name, value, 0 if or_zero else low, high)
    if 0 < result < low:
        raise ValueError(f"{name} must be 0 or from {low:g} to {high:g}, got {result:g}")
    return result


def whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[1-9]\d{0,2}\.\d{3}\s*", value):
        raise ValueError(f"{name} has a point in {value!r}; write 1000 for a thousand")
    value = _as_number(name, value)
    # (1 - 0.7) * 1e9 misses a whole number by rounding alone; 1e9 + 0.5 does not.
    if isinstance(value, float) and math.isfinite(value):
        rounding = min(1e-9 * max(value, 1), 1e-3)
        if abs(value - round(value)) <= rounding:
            value = round(value, 0)
    return _checks.count(name, value, low, high)


def several(name: str, value: Any, high: float, most: int) -> list[float]:
    if isinstance(value, str):
        text = value.strip()
        if not re.fullmatch(r"\d+,\d+", text):  # that one could be a decimal comma
            value = re.split(r"\s*,\s*|\s+", text.strip("[]() ").rstrip(","), maxsplit=most)
    values = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    if not 1 <= len(values) <= most:
        raise ValueError(f"{name} must hold from 1 to {most} numbers")
    return [real(name, item, 0, high) for item in values]


def probabilities(name: str, value: Any) -> list[float]:
    return sorted(set(several(name, value, 1, MAX_LIST)))


def half_time(name: str, value: Any) -> float | str:
    # JSON has no infinity, and notebooks and results are JSON.
    return "inf" if _as_number(name, value) == math.inf else real(name, value, 1e-3, 1e6)
