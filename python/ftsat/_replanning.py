"""A task that is kept, changed and planned for again."""

from __future__ import annotations

import json
import threading
import weakref
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from fractions import Fraction
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Union

from ._arguments import AnyPath, TaskFiles, encoded, steps_text, with_options
from ._child import Child, started, write
from ._options import Options
from ._results import Result, TimedStep, warn
from ._solving import Plans, follow

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

#: One text, or several.
Texts = Union[str, Iterable[str]]


class Request(Child):
    """To a planner's process. It ends like a process of its own."""

    def __init__(self, child: Child, events: Iterator[tuple[str, Any]]) -> None:
        super().__init__(child.process, child.folder)
        self._events = events
        #: Nothing until it has ended, and if the process has ended before it.
        self.done: dict[str, Any] | None = None

    def events(self) -> Iterator[tuple[str, Any]]:
        for kind, content in self._events:
            if kind == "done":
                self.done = content
                return
            yield kind, content

    def exit_code(self) -> int:
        return int(self.done["exit_code"]) if self.done else super().exit_code()

    def message(self) -> str:
        return str(self.done["message"]) if self.done else super().message()


class Planner:
    """Keeps a PDDL task and its last plan, in one process. After a change it repairs that plan, and else searches as usual.

    It takes the files that `solve` does. Its `options` hold for each query that does not give others.
    """

    def __init__(self, domain: AnyPath, problem: AnyPath | None = None, **options: Unpack[Options]) -> None:
        self._begin(TaskFiles.at(domain, problem), options)

    @classmethod
    def from_text(cls, domain: str, problem: str, **options: Unpack[Options]) -> Self:
        planner = cls.__new__(cls)
        planner._begin(TaskFiles.of_text(domain, problem), options)
        return planner

    def _begin(self, task: TaskFiles, options: Mapping[str, object]) -> None:
        with_options(task, options)  # An unknown name is refused at once.
        self._options, self._lock, self._stack = options, threading.Lock(), ExitStack()
        weakref.finalize(self, self._stack.close)
        self._running: tuple[Child, Iterator[tuple[str, Any]]] | None = None
        self._last_plan: str | None = None
        events = self._start(task)
        self._domain: str = next(content for kind, content in events if kind == "domain")
        for kind, content in events:
            if kind == "warning":
                warn(content)

    @property
    def problem(self) -> str:
        """As it is now, as PDDL."""
        return self._problem

    @property
    def facts(self) -> list[str]:
        """The members of `:init`, in lower case."""
        return list(self._ask("parts")["parts"]["facts"])

    @property
    def goals(self) -> list[str]:
        """The members of the `and` in `:goal`, in lower case."""
        return list(self._ask("parts")["parts"]["goals"])

    def change(
        self,
        *,
        add: Texts = (),
        remove: Texts = (),
        values: Mapping[str, float | Fraction | str] | None = None,
        add_goals: Texts = (),
        remove_goals: Texts = (),
        add_objects: Texts = (),
        remove_objects: Texts = (),
    ) -> None:
        """Facts, goals and objects are PDDL, and `values` are by function. What is removed goes first.

        Raises InputError if the problem would be faulty or get a warning. Then nothing is changed.
        """
        assignments = [f"(= {function} {value_text(value)})" for function, value in (values or {}).items()]
        kinds = {"remove_fact": remove, "remove_goal": remove_goals, "remove_object": remove_objects}
        kinds |= {"add_object": add_objects, "add_fact": [*each_of(add), *assignments], "add_goal": add_goals}
        self._ask({"change": [{kind: text} for kind, texts in kinds.items() for text in each_of(texts)]})

    def advance(self, steps: Iterable[str | TimedStep]) -> None:
        """Makes the state after the `steps` the initial one. They are as in a result, such as `result.plan[:3]`."""
        self._ask({"advance": steps if isinstance(steps, str) else steps_text(steps).decode(errors="replace")})

    def solve(self, *, log: IO[str] | None = None, **options: Unpack[Options]) -> Result:
        """As `ftsat.solve`, but it starts from the last plan."""
        with self._lock:
            return Plans(self._solve({**self._options, **options}, log)).finish()

    def close(self) -> None:
        """Ends its process. A further call starts another."""
        self._running = None
        self._stack.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(self, task: TaskFiles) -> list[tuple[str, Any]]:
        child = self._stack.enter_context(started(["planner", *task.paths], task.contents, takes_requests=True))
        self._running = child, child.events()
        return self._finish(Request(*self._running))

    def _send(self, content: object) -> Request:
        if self._running is None:
            last_plan = self._last_plan
            self._start(TaskFiles.of_text(self._domain, self._problem))
            self._finish(self._send({"start_from": last_plan}))
        assert self._running is not None
        request = Request(*self._running)
        assert request.process.stdin is not None
        # Its events tell why a process has ended.
        with suppress(BrokenPipeError):
            request.process.stdin.write(json.dumps(content).encode() + b"\n")
            request.process.stdin.flush()
        return request

    def _note_the_end_of(self, request: Request) -> None:
        """A process that has crashed or was interrupted is replaced by one that starts where the last whole request has ended."""
        if request.done is None:
            self.close()
        else:
            self._problem: str = request.done["problem"]
            self._last_plan = request.done["last_plan"]

    def _finish(self, request: Request) -> list[tuple[str, Any]]:
        try:
            events = list(request.events())
            if request.done is None or request.exit_code() != 0:
                raise request.failure()
            return events
        finally:
            self._note_the_end_of(request)

    def _ask(self, content: object) -> dict[str, Any]:
        with self._lock:
            return dict(self._finish(self._send(content)))

    def _solve(self, options: Mapping[str, object], log: IO[str] | None) -> Generator[Result, None, Result]:
        files, flags = with_options(TaskFiles([]), options)
        if files.contents:
            write(files.contents, self._folder())
        task, request = TaskFiles.of_text(self._domain, self._problem), self._send({"solve": flags})
        try:
            return (yield from follow(request, task, flags, log))
        finally:
            self._note_the_end_of(request)

    def _folder(self) -> Path:
        request = self._send("parts")
        self._finish(request)
        return request.folder


def each_of(texts: Texts) -> list[str]:
    items = [texts] if isinstance(texts, str) else list(texts)
    return [encoded(item).decode(errors="replace") for item in items]


def value_text(value: float | Fraction | str) -> str:
    return f"(/ {value.numerator} {value.denominator})" if isinstance(value, Fraction) else str(value)
