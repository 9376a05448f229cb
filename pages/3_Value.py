"""What planning for many mornings is worth."""

import streamlit as st

from dockplan.core.analysis.uncertainty.value import value
from dockplan.ui.sections import value as sections
from dockplan.ui.session.waiting import waiting
from dockplan.ui.shell.frame import page
from dockplan.ui.widgets.text import say

with page("SP against EV", "What uncertainty is worth", paper=True) as case:
    with waiting() as progress:
        found = value(case, progress)
    say(found.sentence, "answer")
    sections.key_figures(found)

    st.header("Where the cost comes from", anchor=False)
    sections.cost_parts(found)

    st.header("How sure is the saving?", anchor=False)
    sections.how_sure(case)

    st.header("What else could be gained or lost?", anchor=False)
    sections.deeper(case)
