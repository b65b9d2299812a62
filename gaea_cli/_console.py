"""Results go to standard output; progress and errors go to standard error."""

from rich.console import Console

# Names come from users' files, so nothing in them may be taken for markup.
results = Console(markup=False, emoji=False, highlight=False)
status = Console(markup=False, emoji=False, highlight=False, stderr=True)


def show_progress(stage: str) -> None:
    """Say what is being done now."""
    status.print(f"{stage}...", style="dim", soft_wrap=True)
