"""Keeps Streamlit from losing an upload that meets a redraw."""

from streamlit.runtime import forward_msg_queue

_KEPT_TYPES = "_LIFECYCLE_MSG_TYPES"


def keep_upload_replies() -> None:
    """A browser asks where to send a file, and waits for ever if the reply is lost.

    Streamlit drops unsent messages when a run starts, that reply too, and a solve's end starts a run at any moment.
    It has no setting for this. The name is private, so a test shows whether this still works.
    """
    if hasattr(forward_msg_queue, _KEPT_TYPES):
        setattr(forward_msg_queue, _KEPT_TYPES, getattr(forward_msg_queue, _KEPT_TYPES) | {"file_urls_response"})
