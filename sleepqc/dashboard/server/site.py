"""The addresses at which the dashboard is served."""

import ipaddress
import re
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from sleepqc.errors import SleepQCError

ORIGIN = re.compile(r"(https?)://([a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::(\d{1,5}))?/?")
USUAL_PORTS = {"http": "80", "https": "443"}


@dataclass(frozen=True)
class Site:
    host: str = "127.0.0.1"  # that the server listens on
    public_origin: str = ""  # at which people reach it by name or through a proxy

    @property
    def on_network(self) -> bool:
        return not _is_loopback(self.host)

    @property
    def shared(self) -> bool:
        """Whether other computers can reach it."""
        return self.on_network or bool(self.public_origin)

    @property
    def secure(self) -> bool:
        return self.public_origin.startswith("https:")

    def own_origins(self, host_header: str) -> set[str]:
        """The pages that may send a request with this Host. None may if the Host is not one of ours."""
        try:
            name = "" if "@" in host_header else urlsplit(f"//{host_header}").hostname or ""
        except ValueError:
            return set()
        public = {self.public_origin} if self.public_origin else set()
        if name == urlsplit(self.public_origin).hostname:
            return public
        return {f"http://{host_header}", *public} if self._answers_to(name) else set()

    def _answers_to(self, name: str) -> bool:
        if not self.on_network:
            return _is_loopback(name)
        computer = socket.gethostname().lower()
        # Any number will do, since only a name can be pointed here by someone else.
        return bool(_number(name)) or name in ("localhost", self.host.lower(), computer, f"{computer}.local")


ALONE = Site()  # for this computer only


def origin_of(public_url: str) -> str:
    """The origin of an address, as a browser spells it."""
    if not (found := ORIGIN.fullmatch(public_url.lower())):
        raise SleepQCError(f"--public-url {public_url}: Give an address with no path, like https://sleep.example.org.")
    scheme, name, port = found.groups()
    return f"{scheme}://{name}" + ("" if port in (None, USUAL_PORTS[scheme]) else f":{port}")


def _number(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _is_loopback(host: str) -> bool:
    return number.is_loopback if (number := _number(host)) else host == "localhost"
