"""The pages' templates, and the headers that keep a link's address to its holder."""

from collections.abc import Mapping
from typing import Any

import jinja2
from starlette.responses import HTMLResponse

PRIVATE = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex, nofollow",
}
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'self'; img-src data:; form-action 'self'"
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("mms.web"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


def page(template: str, status: int = 200, headers: Mapping[str, str] | None = None, **content: Any) -> HTMLResponse:
    html = _TEMPLATES.get_template(f"{template}.html.j2").render(content)
    return HTMLResponse(
        html.encode("utf-8", "replace"), status, {**PRIVATE, "Content-Security-Policy": _POLICY, **(headers or {})}
    )


def notice(status: int, title: str, text: str, headers: Mapping[str, str] | None = None) -> HTMLResponse:
    return page("notice", status, headers, title=title, text=text)
