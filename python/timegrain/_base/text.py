"""Numbers, labels and counts as summaries and messages write them."""

from __future__ import annotations

from collections.abc import Mapping


def label_text(label: object) -> str:
    """A label as a summary shows it: a date without its midnight."""
    return str(label).removesuffix(" 00:00:00")


def number_text(value: float) -> str:
    """Four significant digits, without an exponent where that reads better."""
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"


def plural(noun: str, count: int) -> str:
    """The noun as it goes with this count."""
    return f"{noun}s" if count > 1 else noun


def estimates_table(params: Mapping[str, float], stderr: Mapping[str, float]) -> list[str]:
    """The lines of a table with each parameter's name, estimate and standard error."""
    width = max(map(len, params))

    def line(name: str, estimate: str, error: str) -> str:
        return f"  {name:<{width}} {estimate:>12} {error:>12}"

    lines = [line("", "estimate", "std. error")]
    for name, value in params.items():
        lines.append(line(name, number_text(value), number_text(stderr[name])))
    return lines
