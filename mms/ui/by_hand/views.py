"""What a dialog can show. `dialog.js` draws it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Button(NamedTuple):
    """`press` gives the next view, or None to close the dialog. In a `Span` it is told the last day."""

    label: str
    press: Callable[..., "View | None"]
    primary: bool = False
    name: str = ""  # for screen readers, where several buttons have one label


class Entry(NamedTuple):
    name: str
    text: str
    buttons: Sequence[Button] = ()
    tone: str = ""  # good, open or bad
    verdict: str = ""
    effects: Sequence[Sequence[str]] = ()


class Span(NamedTuple):
    label: str
    days: Sequence[tuple[int, str]]  # that it may end on
    buttons: Sequence[Button]


class View(NamedTuple):
    title: str
    note: str = ""
    buttons: Sequence[Button] = ()
    span: Span | None = None
    lists: Sequence[tuple[str, Sequence[Entry]]] = ()
    alert: Sequence[str] = ()
    footnote: str = ""

    @property
    def all_buttons(self) -> list[Button]:
        listed = (button for _, entries in self.lists for entry in entries for button in entry.buttons)
        return [*self.buttons, *(self.span.buttons if self.span else ()), *listed]

    def data(self) -> dict[str, Any]:
        """For the browser. A button's number is its place in `all_buttons`."""
        numbers = {id(button): number for number, button in enumerate(self.all_buttons)}

        def with_buttons(part: View | Span | Entry) -> dict[str, Any]:
            buttons = [
                {"label": each.label, "name": each.name, "primary": each.primary, "number": numbers[id(each)]}
                for each in part.buttons
            ]
            return part._asdict() | {"buttons": buttons}

        lists = [{"heading": heading, "entries": list(map(with_buttons, entries))} for heading, entries in self.lists]
        return with_buttons(self) | {"span": self.span and with_buttons(self.span), "lists": lists}
