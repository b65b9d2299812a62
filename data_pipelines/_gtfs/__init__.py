"""From the text of a GTFS feed to a timetable."""
