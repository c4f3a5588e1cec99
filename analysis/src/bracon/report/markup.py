"""Builds HTML in which text stays text: only what `element` returns is taken as markup."""

import html
import re
from collections.abc import Iterable, Sequence


class Markup(str):
    """A piece of finished HTML."""


_VOID = {"img", "meta", "br"}


def join(parts: Iterable[str]) -> Markup:
    return Markup("".join(p if isinstance(p, Markup) else html.escape(p) for p in parts))


def element(tag: str, /, *children: str, **attributes: str) -> Markup:
    """An attribute's name drops a trailing underscore and has hyphens for others: `class_`."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{html.escape(value)}"'
        for name, value in attributes.items()
    )
    return Markup(f"<{tag}{written}>" + ("" if tag in _VOID else f"{join(children)}</{tag}>"))


def table(header: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> Markup:
    # A long key may break after a dot.
    broken = (re.split(r"(?<=[a-z]\.)(?=[a-z]{3})", cell) for cell in header)
    cells = (element("th", Markup("<wbr>".join(map(html.escape, parts)))) for parts in broken)
    head = element("thead", element("tr", *cells))
    body = (element("tr", *(element("td", cell) for cell in row)) for row in rows)
    return element("div", element("table", head, element("tbody", *body)), class_=f"table {kind}")


def with_code(words: str) -> Markup:
    """Sets commands between backticks as code. Other backticks may be a user's, and stay."""
    pieces = re.split(r"`(bracon [^`]*)`", words)
    return join(element("code", piece) if at % 2 else piece for at, piece in enumerate(pieces))


def paragraphs(sentences: Iterable[str], kind: str = "") -> list[Markup]:
    return [
        element("p", with_code(sentence.replace("CV^2", "CV²")), class_=kind)
        for sentence in dict.fromkeys(sentences)
    ]


def note(words: str) -> Markup:
    return element("p", with_code(words), class_="note")
