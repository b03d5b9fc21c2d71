"""A fork waits until no other thread is inside the library.

Such a thread may hold a lock of HDF5 or of the fonts, which the child would wait for for ever. A
run comes out after each step, for its callback.
"""
import os
import threading

_changed = threading.Condition()
_inside: set[int] = set()
_forking: set[int] = set()


def enter() -> None:
    with _changed:
        _changed.wait_for(lambda: not _forking)
        _inside.add(threading.get_ident())


def leave() -> None:
    with _changed:
        _inside.discard(threading.get_ident())
        _changed.notify_all()


def _before_fork() -> None:
    with _changed:
        _forking.add(threading.get_ident())
        _changed.wait_for(lambda: _inside <= _forking)


def _in_parent() -> None:
    with _changed:
        _forking.discard(threading.get_ident())
        _changed.notify_all()


def _in_child() -> None:
    global _changed
    _changed = threading.Condition()
    _inside.clear()
    _forking.clear()


os.register_at_fork(before=_before_fork, after_in_parent=_in_parent, after_in_child=_in_child)
