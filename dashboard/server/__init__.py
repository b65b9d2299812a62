"""Starting Streamlit.

The script has a folder of its own, because Streamlit would take a `pages` folder beside it for its
own kind of pages.
"""
