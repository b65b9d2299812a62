"""Where a bus can drive: the network that a city is built with, and ways through it."""
