"""Errors that a user can fix. Each message names the cause and the remedy."""


class GaeaError(Exception):
    """The base of every error that GAEA raises for bad input."""


class SettingError(GaeaError):
    """A name, budget, window or rule is not valid."""


class NoServiceError(GaeaError):
    """No transit runs on the date or in the window that was asked about."""
