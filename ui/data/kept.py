"""What is kept of the planner's work, and the ways to be rid of it."""

import streamlit as st

from core.simulate.example import example
from core.storage.kept.store import size_of
from ui.data.uploads import empty_the_boxes
from ui.session import state
from ui.widgets.text import say


def show_kept_work() -> None:
    tab = state.this_tab()
    browser = tab.browser
    st.header("Your work", anchor=False)
    if folder := browser.work.folder:
        say(
            "Your data, settings and pinned runs are kept for this browser alone, on the computer that runs "
            f"Dockplan, until {folder.store.days:g} days after your last visit. They take "
            f"{size_of(folder.path) / 10**6:,.1f} of the {folder.store.megabytes:,g} MB set aside for everyone's work."
        )
    else:
        say("Nothing is kept. A refresh loses your data and pinned runs, unless you download them below.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if browser.store:
            st.toggle(
                "Keep my work",
                browser.wants_keeping,
                key=f"keeping-{browser.wants_keeping}",
                on_change=browser.set_keeping,
                args=(not browser.wants_keeping,),
                help="Switching this off also removes what has been kept. Either way, your shifts are deleted.",
            )
        if tab.dataset is not example():
            with st.popover("Go back to the example", key=f"example-{_edition()}"):
                say("The example takes the place of your data. Your pinned runs stay.")
                st.button("Use the example", on_click=_use_example)
        with st.popover("Delete my data", icon=":material/delete:", key=f"delete-{_edition()}"):
            say("This removes your data, settings, pinned runs and shifts, even a running one, for good.")
            st.button("Delete everything", type="primary", on_click=_delete)


def _edition() -> int:
    """A new key closes a popover."""
    return int(st.session_state.get("data-edition", 0))


def _use_example() -> None:
    empty_the_boxes()
    state.this_tab().browser.feed = None
    state.use_dataset(example())


def _delete() -> None:
    tab = state.this_tab()
    empty_the_boxes()
    tab.browser.delete()
    tab.link, tab.board = None, ""
    state.catch_up()
    if not tab.browser.work.damage:
        st.toast("Your data, settings and pinned runs are deleted.")
