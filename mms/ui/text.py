"""Users' text, made safe for widgets that read Markdown."""

import re

_JOINER = "\u2060"
# Streamlit turns these into links, icons, emoji or arrows even when they are escaped, so an invisible mark breaks them
# up.
_REWRITTEN = re.compile(
    r":(?=[\w/+-]*[a-z+-][\w/+-]*:|//|100:|1234:)|(?<=www)\.|@(?=\w)|-(?=[->])|<(?=[-=])|[>~](?==)", re.IGNORECASE
)
_MARKUP = re.compile(r"[\\`*_{}\[\]<>#|~$&!+=-]|:(?=\w)|(?<=^\d)[.)]|(?<=^\d\d)[.)]")


def literal(text: str) -> str:
    broken_up = _REWRITTEN.sub(lambda found: _JOINER + found[0] + _JOINER, text)
    return "  \n".join(_MARKUP.sub(r"\\\g<0>", line.strip()) for line in broken_up.splitlines())
