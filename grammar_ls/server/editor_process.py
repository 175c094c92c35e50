"""Ends the server when the editor's process ends, even if something else keeps the input open."""

import os
import threading
import time

import psutil

_INTERVAL = 1  # Seconds.


def exit_with(pid: int) -> None:
    try:
        editor = psutil.Process(pid)
    except (psutil.Error, ValueError):
        return  # From a container, the editor's process cannot be seen.

    def watch() -> None:
        while _is_alive(editor):
            time.sleep(_INTERVAL)
        os._exit(1)

    # A thread, because the loop may be stuck in writing to a pipe that nobody reads any more.
    threading.Thread(target=watch, daemon=True).start()


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)
