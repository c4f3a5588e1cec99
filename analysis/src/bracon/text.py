"""Numbers and names as they appear in figures and tables."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | None, digits: int = 3) -> str:
    """A number with that many significant digits, or all of a whole part below ten million."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        factor = f"{float(mantissa):g}×" if float(mantissa) != 1 else ""
        return f"{factor}10".replace("-", "−") + str(int(exponent)).translate(_RAISED)
    whole = abs(value) >= 10 ** (digits - 1)
    return (f"{value:,.0f}" if whole else f"{value:.{digits}g}").replace("-", "−")


def power_of_ten(value: float) -> str:
    exponent = round(math.log10(value)) if 0 < value < math.inf else 0
    return "10" + str(exponent).translate(_RAISED) if exponent else "1"


def setting(value: Any, digits: int = 5) -> str:
    """The value of a key of the experiment."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return number(value, digits)
    return "–" if value is None else str(value)


def listed(items: list[str], most: int = 6) -> str:
    return ", ".join(items[:most]) + " …" * (len(items) > most)


def state(values: Mapping[str, float | None]) -> str:
    return listed([f"{name} = {number(value, 4)}" for name, value in values.items()])


def settings(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {setting(value)}" for key, value in values.items())


def capitalised(phrase: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return phrase[:1].upper() + phrase[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def words(name: str) -> str:
    """An observable's name as a label."""
    return "CV²" if name == "cv2" else name.replace("_", " ")


def observable(name: str, meaning: str) -> str:
    """A bare symbol gets its meaning, as in "prey (H)"."""
    if len(name) <= 2 and 0 < len(meaning) <= 30 and meaning != name:
        return f"{meaning} ({name})"
    return name.replace("_", " ")


def literal(text: str) -> str:
    """Users' text for matplotlib, which would take what stands between dollar signs for TeX, and
    leave out of a legend what starts with an underscore."""
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + text.replace("$", r"\$")


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def shortened_inside(text: str, length: int) -> str:
    """Keeps the end too, which is often all that tells two names apart."""
    end = length // 3
    return text if len(text) <= length else f"{text[: length - end - 1]}…{text[-end:]}"


def wrapped(text: str, width: int, lines: int) -> str:
    return textwrap.fill(text, width, max_lines=lines, placeholder="…")


def joined(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
