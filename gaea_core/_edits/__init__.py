"""Edits to a bus network: their kinds, their cost, and where candidates come from."""
