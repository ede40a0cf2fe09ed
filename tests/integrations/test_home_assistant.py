"""`phonodex home-assistant`, against a mock of Home Assistant's websocket API."""

import asyncio
import time
from dataclasses import replace

import pytest
from aiohttp import web
from command import phonodex

from phonodex import Entry, Pronunciation, Recognizer, build_catalogue
from phonodex.integrations.home_assistant import home as reading
from phonodex.integrations.home_assistant import sync
from phonodex.integrations.home_assistant.api import socket_url

TOKEN = "long-lived"


def server(id, **more):
    return {"entry_id": id, "title": id, "disabled_by": None, "source": "zeroconf", "state": "loaded"} | more


class Home:
    def __init__(self):
        self.sockets, self.subscriptions, self.refusals, self.says = [], {}, {}, None
        self.config, self.asked, self.stateless = {"state": "RUNNING", "version": "2026.12.2"}, [], []
        self.devices = [{"id": "d", "name": "Reading", "area_id": "den", "next_name_part": "area"}]
        self.servers = [server("ma")]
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
            "cover.b": {"name": "窗帘", "aliases": [None, "Curtain"], "area_id": "den"},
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
        exposed = {id: {"conversation": id != "lock.hidden"} for id in (*self.states, *self.registry, *self.stateless)}
        return {
            "config/floor_registry/list": self.floors,
            "config/area_registry/list": self.areas,
            "config/device_registry/list": self.devices,
            "homeassistant/expose_entity/list": {"exposed_entities": exposed},
            "get_states": [{"entity_id": id, "attributes": state} for id, state in self.states.items()],
            "config/entity_registry/get_entries": {id: self.registry.get(id) for id in given.get("entity_ids", ())},
            "config_entries/get": self.servers,
            "get_config": self.config,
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
            self.asked.append(command["type"])
            library = command.get("service_data", {}).get("config_entry_id")
            if any(one["entry_id"] == library and one["state"] != "loaded" for one in self.servers):
                answer = {"success": False, "error": {"code": "service_validation_error", "message": "Not loaded"}}
            elif code := self.refusals.get(command["type"]):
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


@pytest.fixture
def catalogue(tmp_path):
    build_catalogue([], tmp_path / "home")
    with Recognizer(tmp_path / "home") as recognizer:
        yield recognizer


def copying(home, catalogue, *, music=False):
    return home.start(sync.Sync(catalogue, lambda _: None, music=music).once(socket_url(home.url), TOKEN))


CHILD = {"device_id": "child", "original_name": "Power"}
OWN_AREA = {"area_id": "hall", "next_name_part": "area"}


@pytest.mark.parametrize(
    ("version", "entity", "names", "area"),
    [
        ("2026.12.2", {"aliases": ["Desk lamp"]}, ["Desk lamp"], "Den"),
        ("2026.12.2", {"aliases": ["Desk lamp", None]}, ["Desk lamp", "Hue Go Light"], "Den"),
        ("2026.12.2", {"aliases": []}, [], None),
        ("2026.12.2", {"name": "Bulb"}, ["Hue Go Bulb"], "Den"),
        ("2026.12.2", {"name": ""}, ["Hue Go"], "Den"),
        ("2026.12.2", {"original_name": None}, ["Hue Go"], "Den"),
        ("2026.12.2", OWN_AREA, ["Light"], "Hall"),
        ("2026.12.2", CHILD, ["Hue Go Left Socket Power"], "Den"),
        ("2026.12.2", CHILD | {"device_id": "moved"}, ["Right Socket Power"], "Hall"),
        ("2026.10.4", {"name": "Bulb"}, ["Bulb"], "Den"),
        ("2026.3.0b1", {"aliases": ["Desk lamp"]}, ["Friendly", "Desk lamp"], "Den"),
    ],
)
def test_an_entity_has_the_names_and_the_area_that_assist_gives_it(home, catalogue, version, entity, names, area):
    home.config["version"] = version
    home.areas.append({"area_id": "hall", "name": "Hall"})
    home.devices = [
        {"id": "hue", "name": "LCT026", "name_by_user": "Hue Go", "area_id": "den", "next_name_part": "area"},
        {"id": "child", "name": "Left Socket", "parent_device_id": "hue", "next_name_part": "parent_device"},
        {"id": "moved", "name": "Right Socket", "parent_device_id": "hue"} | OWN_AREA,
    ]
    usual = {"name": None, "original_name": "Light", "aliases": [None], "device_id": "hue", "next_name_part": "device"}
    home.states, home.registry = {"light.go": {"friendly_name": "Friendly"}}, {"light.go": usual | entity}
    copying(home, catalogue).result()
    found = [([one.text, *one.aliases], one.fields["area"]) for one in catalogue.entries() if one.id == "light.go"]
    assert found == ([(names, area)] if names else [])


@pytest.mark.parametrize("state", ["NOT_RUNNING", "STARTING", "STOPPING"])
def test_nothing_is_copied_until_it_has_started(home, catalogue, monkeypatch, state):
    monkeypatch.setattr(reading, "_STARTING_POLL_S", 0.01)
    copying(home, catalogue).result()
    before, states = list(catalogue.entries()), home.states
    home.config["state"], home.states, home.asked = state, {}, []
    copy = copying(home, catalogue)
    while home.asked.count("get_config") < 3:
        assert not copy.done()
        time.sleep(0.01)
    assert list(catalogue.entries()) == before
    home.states = states | {"light.new": {"friendly_name": "Porch"}}
    home.config["state"] = "RUNNING"
    copy.result()
    assert [entry for entry in catalogue.entries() if entry not in before] == [catalogue.get("light.new")]
    assert catalogue.info().entries == len(before) + 1


def test_a_reading_is_dropped_if_it_began_to_stop_meanwhile(home, catalogue, monkeypatch):
    states, answers, result = home.states, iter(["RUNNING", "STOPPING", "RUNNING", "RUNNING"]), home.result

    def restarting(type, **given):
        if type == "get_config":
            home.config["state"] = next(answers)
            home.states = {} if home.asked == ["get_config"] else states
        return result(type, **given)

    monkeypatch.setattr(home, "result", restarting)
    copying(home, catalogue).result()
    assert catalogue.get("switch.not_registered")


@pytest.mark.parametrize("mode", ["safe_mode", "recovery_mode"])
def test_nothing_is_copied_in_a_mode_that_hides_devices(home, tmp_path, mode):
    home.config[mode] = True
    assert "safe or recovery mode" in phonodex("home-assistant", home.url, "--catalogue", tmp_path / "h", code=2).err


def test_enrolments_outlast_the_reload_of_an_unregistered_entity(home, catalogue):
    home.states["switch.plain"] = {}
    copying(home, catalogue).result()
    learnt = [Pronunciation("N AA T", enrolled=True)]
    catalogue.upsert(replace(catalogue.get("switch.not_registered"), pronunciations=learnt))
    home.states, home.stateless = {}, ["switch.not_registered", "switch.plain"]
    copying(home, catalogue).result()
    assert {entry.id for entry in catalogue.entries()} & set(home.stateless) == {"switch.not_registered"}


def test_an_ignored_or_offline_library_does_not_stop_the_others(home, catalogue, caplog):
    def music():
        copying(home, catalogue, music=True).result()
        return sorted(entry.text for entry in catalogue.entries() if entry.fields["type"] == "artist")

    del home.music["track"]
    home.servers.insert(0, server("unwanted", source="ignore", state="not_loaded"))
    assert music() == ["Björk"] and "cannot be read" not in caplog.text
    home.servers.insert(0, server("attic", state="setup_retry"))
    home.music["artist"] = [{"uri": "library://artist/2", "name": "Adele"}]
    assert music() == ["Adele", "Björk"] and "'attic' cannot be read" in caplog.text
    del home.servers[0]
    assert music() == ["Adele"]
