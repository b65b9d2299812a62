"""Timings, run by `make bench`. They are reported, never asserted."""
