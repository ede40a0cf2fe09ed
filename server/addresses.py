"""HOST:PORT, and whether a server can listen there."""

import errno
import ipaddress
import os
import re
import socket

from phonodex.errors import ServerError, UsageError

_ADDRESS = re.compile(r"(?:\[([^\]]+)\]|([^:\[\]/]+)):([0-9]{1,5})")


def split(address: str) -> tuple[str, int]:
    found = _ADDRESS.fullmatch(address)
    if not found or int(found[3]) > 65535:
        raise UsageError(f'the address "{address}" is not HOST:PORT, such as 127.0.0.1:50051 or [::1]:50051')
    return found[1] or found[2], int(found[3])


def joined(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def as_ip(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    return ip.is_loopback if (ip := as_ip(host)) else host.lower() == "localhost"


def resolve(host: str) -> str:
    """One IP address. Given a name with two, gRPC would start on whichever another server had left free."""
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise ServerError(f'cannot listen on "{host}": no such host. Give an address of this machine.') from None
    return str(min(found, key=lambda one: one[0] != socket.AF_INET)[4][0])


def bound(ip: str, port: int) -> socket.socket:
    try:
        return socket.create_server((ip, port), family=socket.AF_INET6 if ":" in ip else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = "the port is in use. Stop what has it, or choose another; port 0 takes a free one"
        else:
            cause = f"{os.strerror(error.errno or 0)}. Choose another address"
        raise ServerError(f"cannot listen on {joined(ip, port)}: {cause}.") from None
