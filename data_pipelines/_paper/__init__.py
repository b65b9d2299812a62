"""The paper: its data, its experiments, and their reports."""
