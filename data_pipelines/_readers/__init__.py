"""Readers of the file formats that cities publish."""
