"""Works around a fault of Streamlit's: a timer that ticks just after a click on a link leaves the new page blank."""

from functools import cache
from weakref import WeakKeyDictionary

from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession


@cache
def ignore_those_of_a_page_that_was_left() -> None:
    run, left = AppSession.request_rerun, WeakKeyDictionary[AppSession, str | None]()

    def request_rerun(self: AppSession, client_state: ClientState | None) -> None:
        if client_state and client_state.is_auto_rerun:
            if client_state.page_script_hash == left.get(self):
                return
        elif client_state:
            page = self._pages_manager.current_page_script_hash
            left[self] = None if client_state.page_script_hash in (page, "") else page
        run(self, client_state)

    AppSession.request_rerun = request_rerun  # type: ignore[method-assign]
