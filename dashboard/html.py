"""Putting templates, and users' text, on the page."""

import re
from importlib.resources import files

import jinja2
import streamlit as st

from data_pipelines._presentation import TEMPLATES
from gaea_core._model import clock_time

_TEMPLATES = TEMPLATES.overlay(
    loader=jinja2.ChoiceLoader(
        [jinja2.PackageLoader(p) for p in ("dashboard", "data_pipelines._presentation")]
    )
)
_STYLES = "".join(
    files(package).joinpath("templates", name).read_text(encoding="utf-8")
    for package, name in (
        ("data_pipelines._presentation", "figures.css"),
        ("dashboard", "styles.css"),
    )
)
STYLE_SHEET = f"<style>{_STYLES}</style>"


def render(template: str, **values: object) -> str:
    """Fill in a template. It escapes every value."""
    return _TEMPLATES.get_template(f"{template}.html").render(values, clock_time=clock_time)


def show(template: str, **values: object) -> None:
    """Put a template on the page."""
    st.html(render(template, **values))


def plain(text: str) -> str:
    """Make text safe for a label, which Streamlit reads as Markdown."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)
    # Emoji names, addresses and arrows are found after unescaping, so they are broken up unseen.
    return re.sub(r"(?i)[:@](?=\S)|www|[-<](?=\\[->])", "\\g<0>\N{WORD JOINER}", escaped)
