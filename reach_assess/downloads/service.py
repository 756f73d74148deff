"""One request to a web service, with retries, and the service's own complaint if it has one."""

import html
import re
import ssl
import time
from collections.abc import Callable, Sequence
from http import HTTPStatus
from http.client import HTTPException
from typing import TypeVar
from urllib.error import HTTPError
from urllib.parse import parse_qsl, urlencode, urlsplit
from urllib.request import Request, urlopen

from reach_assess.problems import Code, InputError, Problem
from reach_assess.version import __version__

PAUSES = (0.5, 2.0, 5.0, 15.0)
"""Seconds before each further try."""
_TIMEOUT_SECONDS, _LONGEST_PAUSE = 120, 60
_MOST_BYTES = 200 * 2**20
_PASSING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_COMPLAINT = re.compile(r"<(?:\w+:)?(?:ExceptionText|ServiceException)\b[^>]*>(.*?)</", re.DOTALL)
_MOVED = "These services move now and then. Look up the present address, and give it with --url."

Answer = TypeVar("Answer")


class BadReplyError(Exception):
    """The reply is not what was asked for. Another try may do better."""


def fetch(url: str, query: Sequence[tuple[str, str]], read: Callable[[bytes], Answer]) -> Answer:
    """`read` checks the reply, and raises BadReplyError. Raises InputError after the last try.

    Redirects are followed. The system's certificates and proxy are used.
    """
    request = Request(
        _with_query(url, query), headers={"User-Agent": f"reach-assess/{__version__}"}
    )
    for pause in (*PAUSES, None):
        mend = "Try again later."
        try:
            with urlopen(request, timeout=_TIMEOUT_SECONDS) as reply:
                body = reply.read(_MOST_BYTES)
                if reply.length:
                    raise BadReplyError("The reply was cut short.")
            _refuse_complaint(url, body)
            return read(body)
        except HTTPError as error:
            cause, asked = _after_status(url, error), error.headers.get("Retry-After", "")
            pause = pause and min(
                max(pause, int(asked) if asked.isdecimal() else 0), _LONGEST_PAUSE
            )
        except BadReplyError as error:
            cause, mend = str(error), f"{mend} {_MOVED}"
        except (OSError, HTTPException) as error:
            reason = getattr(error, "reason", error)
            if isinstance(reason, ssl.SSLCertVerificationError):
                cause = f"Its certificate is not trusted ({reason.verify_message})."
                raise _refusal(url, cause, "Ask for your network's certificate.") from error
            cause = f"It cannot be reached ({reason})."
            mend = "Check the address, the network and the proxy."
        if pause is not None:
            time.sleep(pause)
    raise _refusal(url, cause, mend)


def _with_query(url: str, query: Sequence[tuple[str, str]]) -> str:
    """An address that was copied from a catalogue has a request of its own, which gives way."""
    parts = urlsplit(url.strip())
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise _refusal(url, "This is no web address.", "Start it with https://.")
    ours = {key.lower() for key, _ in query}
    kept = [pair for pair in parse_qsl(parts.query) if pair[0].lower() not in ours]
    return parts._replace(query=urlencode([*kept, *query], safe="(),:/")).geturl()


def _after_status(url: str, error: HTTPError) -> str:
    """The cause, if the fault may pass. Raises InputError if it will not."""
    cause = f"The service answers with status {error.code}."
    if error.code >= HTTPStatus.INTERNAL_SERVER_ERROR or error.code in _PASSING:
        return cause
    if error.code == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        raise _refusal(url, "The proxy asks for a login.", "Give it in the proxy's settings.")
    _refuse_complaint(url, error.read(_MOST_BYTES))
    raise _refusal(url, cause, _MOVED)


def _refuse_complaint(url: str, body: bytes) -> None:
    if body.lstrip()[:1] == b"<" and (found := _COMPLAINT.search(body.decode(errors="replace"))):
        words = " ".join(html.unescape(found[1]).split())[:300]
        raise _refusal(url, f"The service refuses: '{words}'.", _MOVED)


def _refusal(url: str, cause: str, mend: str) -> InputError:
    return InputError(Problem(url, "", cause, mend, Code.SERVICE))
