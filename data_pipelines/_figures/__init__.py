"""Tables, charts and colours that the dashboard and the report have in common."""
