"""Everything on the port of `--web`."""

from aiohttp import web

from phonodex.server.asterisk import aeap
from phonodex.server.calls import Gate
from phonodex.server.methods.service import Service
from phonodex.server.web import api, openai, openapi
from phonodex.server.web.page import routes as page


def all_of(service: Service, gate: Gate) -> list[web.RouteDef]:
    return [route for part in (page, api, openai, openapi, aeap) for route in part.routes(service, gate)]
