"""Door-to-door travel times, exact on the timetable."""
