"""Bring your own corridor, country or city."""

import streamlit as st

from planner import studies
from planner.ui.frame import visit
from planner.ui.frame.shell import start_page
from planner.ui.new import drawing, spain, uploading

start_page("New scenario")
visit.show_address()
st.title("New scenario", anchor=False)
with st.container(horizontal=True):
    name = st.selectbox("Question", studies.NAMES, format_func=lambda name: studies.get(name).question, width=380)
    study = studies.get(name)
    ways = ["Upload files", *["Draw on the map"] * bool(study.from_sketch), *["Pick in Spain"] * (name in spain.VIEWS)]
    way = st.segmented_control("How", ways, default=ways[0], required=True, key="new:way")
if way == "Draw on the map":
    drawing.view(study)
elif way == "Pick in Spain":
    spain.VIEWS[name]()
else:
    uploading.view(study.schema)
