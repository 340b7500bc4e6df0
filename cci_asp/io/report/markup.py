"""Builds HTML in which every plain string is escaped, so that users' names stay text."""

from __future__ import annotations

import html
from collections.abc import Iterable

from cci_asp.io.listing import printable


class Html(str):
    """Markup that is safe as it stands."""

    __slots__ = ()


def join(fragments: Iterable[str]) -> Html:
    """Concatenate markup and text."""
    return Html("".join(p if isinstance(p, Html) else html.escape(printable(p)) for p in fragments))


def tag(name: str, /, *children: str, **attributes: str) -> Html:
    """Return an element. `class_` stands for class, and `data_pair` for data-pair.

    >>> print(tag("p", "<b>", tag("i", "&"), class_='"'))
    <p class="&quot;">&lt;b&gt;<i>&amp;</i></p>
    """
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(printable(value))}"'
        for key, value in attributes.items()
    )
    return Html(f"<{name}{listed}>{join(children)}</{name}>")


def table(header: Iterable[str], rows: Iterable[Iterable[str]], **attributes: str) -> Html:
    """Return a table that scrolls sideways on a narrow screen."""
    head = tag("thead", tag("tr", *(tag("th", cell, scope="col") for cell in header)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, **attributes), class_="scrolls")
