"""Merging the sources that a city file names into a City."""
