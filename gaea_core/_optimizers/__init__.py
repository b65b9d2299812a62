"""Ways to choose edits within a budget. They see only the `Problem` protocol."""
