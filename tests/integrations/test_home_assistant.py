"""`phonodex home-assistant`, against a mock of Home Assistant's websocket API."""

import asyncio
import time

import pytest
from aiohttp import web
from command import phonodex

from phonodex import Entry, Recognizer, build_catalogue
from phonodex.integrations.home_assistant import sync
from phonodex.integrations.home_assistant.api import socket_url

TOKEN = "long-lived"


class Home:
    def __init__(self):
        self.sockets, self.subscriptions, self.refusals, self.says = [], {}, {}, None
        self.floors = [{"floor_id": "up", "name": "Upstairs", "aliases": ["Top floor"]}]
        self.areas = [{"area_id": "den", "name": "Den", "aliases": [], "floor_id": "up"}]
        self.states = {
            "light.a": {"friendly_name": "Reading Light"},
            "cover.b": {"friendly_name": "窗帘", "device_class": "curtain"},
            "switch.not_registered": {},
            "lock.hidden": {"friendly_name": "Safe"},
        }
        self.registry = {
            "light.a": {"name": None, "original_name": "Light", "aliases": [None, "Lamp"], "device_id": "d"},
            "cover.b": {"aliases": ["Curtain"], "area_id": "den"},
            "fan.disabled": {"name": "Fan", "disabled_by": "user"},
        }
        self.music = {
            "artist": [{"uri": "library://artist/1", "name": "Björk"}],
            "track": [
                {"uri": f"library://track/{n}", "name": "Joga", "artists": [{"name": "Björk"}]} for n in range(501)
            ],
        }

    def result(self, type, id, **given):
        if type == "subscribe_events":
            self.subscriptions[given["event_type"]] = id
            return None
        if type == "call_service":
            assert (given["domain"], given["service"], given["return_response"]) == (
                "music_assistant",
                "get_library",
                True,
            )
            wanted = given["service_data"]
            assert wanted["config_entry_id"] == "ma"
            items = self.music.get(wanted["media_type"], [])[wanted["offset"] :][: min(wanted["limit"], 500)]
            return {"context": {}, "response": {"items": items}}
        exposed = {id: {"conversation": id != "lock.hidden"} for id in (*self.states, *self.registry)}
        return {
            "config/floor_registry/list": self.floors,
            "config/area_registry/list": self.areas,
            "config/device_registry/list": [{"id": "d", "area_id": "den"}],
            "homeassistant/expose_entity/list": {"exposed_entities": exposed},
            "get_states": [{"entity_id": id, "attributes": state} for id, state in self.states.items()],
            "config/entity_registry/get_entries": {id: self.registry.get(id) for id in given.get("entity_ids", ())},
            "config_entries/get": [{"entry_id": "ma", "disabled_by": None, "state": "loaded"}],
        }[type]

    async def talk(self, request):
        await (socket := web.WebSocketResponse()).prepare(request)
        self.sockets.append(socket)
        await socket.send_str(self.says or '{"type": "auth_required"}')
        known = (await socket.receive()).data == f'{{"type": "auth", "access_token": "{TOKEN}"}}'
        await socket.send_json({"type": "auth_ok" if known else "auth_invalid"})
        last_id = 0
        async for message in socket:
            command = message.json()
            assert known and last_id < (last_id := command["id"])
            if code := self.refusals.get(command["type"]):
                answer = {"success": False, "error": {"code": code, "message": "No"}}
            else:
                answer = {"success": True, "result": self.result(**command)}
            await socket.send_json({"id": command["id"], "type": "result"} | answer)
        return socket

    async def fire(self, event):
        await self.sockets[-1].send_json({"id": self.subscriptions[event], "type": "event", "event": {}})


@pytest.fixture
def home(server_loop, monkeypatch):
    home, app = Home(), web.Application()
    home.start = lambda coroutine: asyncio.run_coroutine_threadsafe(coroutine, server_loop)
    app.router.add_get("/api/websocket", home.talk)

    async def listen():
        await (runner := web.AppRunner(app, shutdown_timeout=1)).setup()
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        return runner

    runner = home.start(listen()).result()
    home.url = f"http://127.0.0.1:{runner.addresses[0][1]}"
    monkeypatch.setenv("HASS_TOKEN", TOKEN)
    yield home
    home.start(runner.cleanup()).result()


def test_one_command_fills_a_catalogue_and_later_changes_only_its_own(home, tmp_path):
    fill = ("home-assistant", home.url, "--catalogue", tmp_path / "home", "--once")
    ran = phonodex(*fill)
    assert ran.out == "Home: 5 entries; 5 stored, 0 deleted\nMusic: 502 entries; 502 stored, 0 deleted\n"
    assert "cover.b" in ran.err
    with Recognizer(tmp_path / "home") as catalogue:
        light = catalogue.get("light.a")
        assert (light.text, light.aliases) == ("Reading Light", ("Lamp",))
        assert light.fields.items() >= {"domain": "light", "area": "Den", "floor": "Upstairs"}.items()
        assert [catalogue.get(id).text for id in ("cover.b", "switch.not_registered")] == ["Curtain", "not registered"]
        assert catalogue.query("top floor").matches[0].fields["type"] == "floor"
        assert catalogue.get("library://track/500").fields["artist"] == "Björk"

        catalogue.upsert(Entry("Mine"))
        del home.states["switch.not_registered"], home.music["track"]
        home.refusals["config/floor_registry/list"] = "unknown_command"
        assert phonodex(*fill, "--no-music").out == "Home: 3 entries; 3 stored, 2 deleted\n"
        assert phonodex(*fill).out == "Home: 3 entries; 0 stored, 0 deleted\nMusic: 1 entries; 0 stored, 501 deleted\n"
        assert catalogue.get("Mine")


def test_it_fills_a_servers_catalogue(home, serve, tmp_path):
    running = serve(data=tmp_path / "data")
    phonodex("home-assistant", home.url, "--server", running.address, "--catalogue", "home", "--once", "--no-music")
    assert running.client("home").get("area:den").text == "Den"


def test_it_follows_changes_and_outlasts_a_restart(home, tmp_path, monkeypatch):
    monkeypatch.setattr(sync, "_SETTLING_S", 0.01)
    monkeypatch.setattr(sync, "_FIRST_RETRY_S", 0.01)
    build_catalogue([], tmp_path / "home")
    del home.music["track"]
    changes = []

    def until(count):
        give_up = time.monotonic() + 60
        while len(changes) < count:
            assert time.monotonic() < give_up and not keeping.done()
            time.sleep(0.01)

    with Recognizer(tmp_path / "home") as catalogue:
        keeping = home.start(sync.Sync(catalogue, changes.append, music=True).forever(socket_url(home.url), TOKEN, 600))
        until(2)
        home.areas[0]["name"] = "Study"
        home.start(home.fire("area_registry_updated"))
        until(3)
        assert catalogue.get("light.a").fields["area"] == "Study"

        home.refusals["call_service"] = "service_validation_error"
        home.states["light.new"] = {"friendly_name": "Porch"}
        home.start(home.sockets[-1].close())
        until(4)
        home.floors[0]["name"] = "Attic"
        home.start(home.fire("floor_registry_updated"))
        until(5)
        assert catalogue.get("light.new") and catalogue.get("library://artist/1")
        keeping.cancel()


def test_what_is_wrong_is_said_and_nothing_is_lost(home, tmp_path, monkeypatch):
    def failure(url=home.url):
        return phonodex("home-assistant", url, "--catalogue", tmp_path / "home", code=2).err

    phonodex("home-assistant", home.url, "--catalogue", tmp_path / "home", "--once", "--no-music")
    assert "cannot reach" in failure(f"{home.url}/elsewhere")
    assert "http://homeassistant.local:8123" in failure("ftp://")
    home.refusals["get_states"] = "unauthorized"
    assert "administrator" in failure()
    home.says = "[1, 2"
    assert "does not answer as Home Assistant" in failure()
    home.says = None
    monkeypatch.setenv("HASS_TOKEN", "wrong")
    assert "does not know the token" in failure()
    monkeypatch.delenv("HASS_TOKEN")
    assert "HASS_TOKEN" in failure()
    assert Recognizer(tmp_path / "home").info().entries == 5
