"""Users' text stays text, though Streamlit reads most strings as Markdown."""

import html
import re

import streamlit as st

# No more than need be, since screen readers are given a label's backslashes too.
_MARKUP = re.compile(r"([\\`*_\[\]<>~$&#|]|:(?=\S)|^[-+=]|(?<=\d)[.)](?= ))")
# Streamlit turns these into emoji, icons, arrows, dashes and links even when they are escaped.
_REWRITTEN = re.compile(r":(?=[\w+/-]+:|//)|-(?=[>-])|<(?=[-=])|[>~](?==)|www(?=\.)|@", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Markdown that shows the text as typed, on one line."""
    joined = _REWRITTEN.sub(lambda found: found[0] + _WORD_JOINER, " ".join(str(text).split()))
    return _MARKUP.sub(r"\\\1", joined)


def lead(text: str, faded: bool = False, kind: str = "planner-answer") -> None:
    """The large sentence under a title."""
    style = f"font-size: 1.2rem; line-height: 1.35; margin: 0; opacity: {0.55 if faded else 1}"
    st.html(f'<p class="{kind}" style="{style}">{html.escape(text)}</p>')


def bullets(lines: list[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)
