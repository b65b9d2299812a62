"""The map dashboard, which `gaea dashboard` serves. It has no public Python API."""
