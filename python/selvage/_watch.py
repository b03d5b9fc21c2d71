"""Python's part in a run: the caller's callback, signals and the progress bar."""
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

from . import _forks
from ._native import CALLBACK, Info, Stopped


class Watch:
    """Gives the library a callback, and raises afterwards what was raised in it.

    An exception cannot cross C. So a signal whose handler may raise one, as that of Ctrl-C does,
    is held back until the callback is ready to catch it.
    """

    def __init__(self, visit: Callable[[int], bool]) -> None:
        self.visit = visit
        self.raised: BaseException | None = None
        self.handlers: dict[int, Callable[[int, FrameType | None], Any]] = {}
        self.held: list[int] = []
        self.catching = False

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        if not self.catching:
            self.held.append(number)
            return
        self.catching = False
        self.handlers[number](number, frame)
        self.catching = True

    def deliver(self) -> None:
        while self.held:
            number = self.held.pop(0)
            self.handlers[number](number, None)

    def on_step(self, solver: int, _: object) -> bool:
        if self.raised:  # at the end of the level before
            return True
        _forks.leave()
        try:
            self.catching = True
            self.deliver()
            stops = self.visit(solver)
            self.catching = False
            return stops
        except BaseException as error:
            self.catching = False
            self.raised = error
            return True
        finally:
            _forks.enter()

    def hold_signals(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        for number in signal.valid_signals():
            handler = signal.getsignal(number)
            if callable(handler):
                self.handlers[number] = handler
                signal.signal(number, self.on_signal)

    def release_signals(self) -> None:
        self.catching = True
        for number, handler in self.handlers.items():
            if signal.getsignal(number) == self.on_signal:
                signal.signal(number, handler)
        self.deliver()

    def run(self, work: Callable[[object], None]) -> None:
        """Hands the callback to `work`."""
        try:
            self.hold_signals()
            work(CALLBACK(self.on_step))
        except Stopped:
            if not self.raised:
                raise
        finally:
            self.release_signals()
        if self.raised:
            error, self.raised = self.raised, None
            raise error


class Progress:
    """A bar for each solver that it is shown."""

    def __init__(self, wanted: bool) -> None:
        self.wanted = wanted
        self.bar: Any = None

    def show(self, info: Info) -> None:
        if not self.wanted:
            return
        done = 1.0 if info.finished or info.end <= 0 else info.time / info.end
        if info.max_steps > 0:
            done = max(done, info.steps / info.max_steps)
        place = f"t = {info.time:.5g} of {info.end:.5g}, step {info.steps}"
        if self.bar is None:
            from tqdm import tqdm
            self.bar = tqdm(desc=place, total=1, initial=done, miniters=0,
                            bar_format="{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]")
        self.bar.set_description_str(place, refresh=False)
        self.bar.n = min(done, 1.0)
        self.bar.update(0)
        if info.finished:
            self.close()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
        self.bar = None
