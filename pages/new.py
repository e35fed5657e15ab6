"""Bring your own corridor, country or city."""

import streamlit as st

import planner.ui.libraries  # noqa: F401
from planner import studies
from planner.ui.frame import visit
from planner.ui.frame.shell import start_page
from planner.ui.new import drawing, open_data, spain, uploading

start_page("New scenario")
visit.show_address()
st.title("New scenario", anchor=False)
with st.container(horizontal=True):
    name = st.selectbox("Question", studies.NAMES, format_func=lambda name: studies.get(name).question, width=380)
    study = studies.get(name)
    ways = [*open_data.WAYS.get(name, ())[:1], *["Pick in Spain"] * (name in spain.VIEWS), "Upload files"]
    ways += ["Draw on the map"] * bool(study.from_sketch)
    way = st.segmented_control("Where?", ways, default=ways[0], required=True, key=f"new:way:{name}")
if way == ways[0] and name in open_data.WAYS:
    open_data.view(name)
elif way == "Draw on the map":
    drawing.view(study)
elif way == "Pick in Spain":
    spain.VIEWS[name]()
else:
    uploading.view(study.schema)
