"""Where access, edits and optimizers meet: from a question and a budget to a plan."""
