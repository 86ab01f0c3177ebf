"""The server's variables for a team: the organisers' password, and the address at which others reach it."""

import ipaddress
import os
from urllib.parse import urlsplit

from mms.model.errors import InputError

PASSWORD_VARIABLE = "MMS_PASSWORD"
ADDRESS_VARIABLE = "MMS_PUBLIC_URL"
PAGES_PATH, FEEDS_PATH = "/link", "/feed"


def configured_password() -> str | None:
    return os.environ.get(PASSWORD_VARIABLE) or None


def public_address() -> str | None:
    """Without a slash at the end."""
    if not (address := os.environ.get(ADDRESS_VARIABLE, "").strip()):
        return None
    try:
        parts = urlsplit(address)
        is_plain = parts.hostname and parts.port != 0 and not any(mark in address for mark in "?#@ ")
    except ValueError:
        is_plain = False
    if not is_plain or parts.scheme not in ("http", "https"):
        raise InputError(
            f"The public address ({ADDRESS_VARIABLE} or --public-url) must be like https://roster.example.org, "
            f"not '{address}'."
        )
    return address.rstrip("/")


def is_local(address: str) -> bool:
    """Whether it leads every computer to itself."""
    host = urlsplit(address).hostname or ""
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return number.is_loopback or number.is_unspecified
