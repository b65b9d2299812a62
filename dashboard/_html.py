"""HTML from templates. Users' text reaches the page only through here, where it is escaped."""

from importlib.resources import files

import jinja2
import streamlit as st

from gaea_core import _wording

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("dashboard"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals["wording"] = _wording
_TEMPLATES.filters.update(about=_wording.about, dollars=_wording.dollars)


def render(template: str, **values: object) -> str:
    """Fill in a template."""
    return _TEMPLATES.get_template(f"{template}.html").render(values)


def show(template: str, **values: object) -> None:
    """Put a template on the page."""
    st.html(render(template, **values))


def apply_styles() -> None:
    """Add the style sheet to the page."""
    styles = files("dashboard").joinpath("templates/styles.css").read_text(encoding="utf-8")
    st.html(f"<style>{styles}</style>")
