"""The script that Streamlit runs on every interaction. `_launch` gives it its arguments."""

import sys
from pathlib import Path

from dashboard._plan_page import show_plan_page

city_folder, why_not_chicago = sys.argv[1:]
show_plan_page(Path(city_folder), why_not_chicago)
