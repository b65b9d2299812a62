"""Lets `python -m gaea_cli` stand in for `gaea`."""

from gaea_cli import main

main()
