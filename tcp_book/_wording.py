"""Numbers as the book's sentences give them."""

import math
from collections.abc import Iterable

import numpy as np

from tcp_core import Model

_SYMBOLS = {"mu": r"\mu", "gamma": r"\gamma", "death_a": r"\Gamma_a", "death_q": r"\Gamma_q"}
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def num(value: float, digits: int = 3) -> str:
    """A number for prose, to ``digits`` significant figures."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value == 0 or 1e-4 <= abs(value) < 1e6:
        if float(value).is_integer() or abs(value) >= 10**digits:
            return f"{value + 0:,.0f}".replace("-", "−")
        text = np.format_float_positional(value, digits, unique=False, fractional=False, trim="-")
        if text == "1" and value < 1:  # a likely cure is not a certain one
            return "almost 1"
        return text.replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPT)
    return (
        power
        if float(mantissa) == 1
        else f"{float(mantissa):g}\u00a0×\u00a0{power}".replace("-", "−")
    )


def chance(log: float) -> str:
    """A probability from its logarithm, so that a tiny one is not called 0."""
    return "almost 0" if -math.inf < log < -700 else num(math.exp(log))


def printed(chance: float) -> str:
    """A course's TCP, with no more certainty than the model deserves."""
    if chance < 1e-6:
        return "below 10⁻⁶"
    return "above 0.999" if chance > 0.999 else num(chance)


def gray(dose: float) -> str:
    """A dose that the library searched for. It gives up at 10⁵ Gy."""
    return f"{num(dose)} Gy" if dose < math.inf else "more than 10⁵ Gy"


def when(day: float) -> str:
    """Ends a sentence such as "The TCP reaches 0.95 ..."."""
    return f"on day {num(day)}" if day < math.inf else "on no day, however late"


def bound(error: float) -> str:
    """An upper bound on a numerical error, coarse enough to be the same on every machine."""
    return num(10.0 ** math.ceil(math.log10(max(error, 1e-9))))


def describe(model: Model, *, but: str = "") -> str:
    """The model's values for a caption, leaving out the space-separated names in ``but``."""
    shown = {name: value for name, value in vars(model).items() if name not in but.split()}
    rates = [f"${_SYMBOLS[name]}$ = {num(x, 4)}" for name, x in shown.items() if name != "f"]
    return ", ".join(rates) + " per day" + (f"; $f$ = {model.f:g}" if "f" in shown else "")


def count(number: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun: "1 fraction", "2 fractions", "1.5 days"."""
    digits = f"{number:,.0f}" if float(number).is_integer() else f"{number:.4g}"
    return f"{digits} {noun if digits == '1' else plural or noun + 's'}"


def listed(items: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
