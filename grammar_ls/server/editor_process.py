"""Ends the server when the editor's process ends, even if something else keeps the input open."""

import os
import threading
import time

_INTERVAL = 1  # Seconds.


def exit_with(pid: int) -> None:
    try:
        import psutil
    except ImportError:
        return  # The .vsix has none. Its server is the editor's own child, so the input closes.
    try:
        editor = psutil.Process(pid)
    except (psutil.Error, ValueError):
        return  # From a container, the editor's process cannot be seen.

    def is_alive() -> bool:
        try:
            return bool(editor.is_running() and editor.status() != psutil.STATUS_ZOMBIE)
        except psutil.Error as error:
            return not isinstance(error, psutil.NoSuchProcess)

    def watch() -> None:
        while is_alive():
            time.sleep(_INTERVAL)
        os._exit(1)

    # A thread, because the loop may be stuck in writing to a pipe that nobody reads any more.
    threading.Thread(target=watch, daemon=True).start()
