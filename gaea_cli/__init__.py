"""The `gaea` command. Its subcommands and flags are public; its Python modules are private."""

from gaea_cli._app import main

__all__ = ["main"]
