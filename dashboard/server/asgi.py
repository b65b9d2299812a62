"""What `streamlit run` serves: the pages, and beside them the data of the map's layers."""

from pathlib import Path

import streamlit as st

from dashboard.layer_data import layer_route
from dashboard.server.launch import tell_when_listening

app = st.App(
    Path(__file__).with_name("script.py"), routes=[layer_route()], lifespan=tell_when_listening
)
