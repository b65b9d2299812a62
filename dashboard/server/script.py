"""The script that Streamlit runs on every interaction."""

from dashboard.server.opening import OPENING
from dashboard.server.waiting import wait_for

wait_for(OPENING)

# Imported after the wait, since the thread that opens the city is importing the same libraries.
from dashboard.pages.navigation import show_dashboard  # noqa: E402

show_dashboard(OPENING.folder, OPENING.why_not_chicago)
