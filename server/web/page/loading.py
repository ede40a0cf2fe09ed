"""The page's calls that load a file. The server keeps nothing between them, so each is sent the whole file."""

from collections.abc import Sequence
from typing import Any

from aiohttp import web

from phonodex.errors import EntryError
from phonodex.formats.options import ReadOptions
from phonodex.index.building.build import Observer, Problem, build
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.field_cases import folded
from phonodex.index.store.settings import Settings
from phonodex.server.calls import Call
from phonodex.server.methods.service import Service
from phonodex.server.web import json_form
from phonodex.server.web.page.browsing import as_json
from phonodex.server.web.page.columns import OF_THE_FILE, described, reading_for
from phonodex.server.web.page.requests import catalogue_of, member
from phonodex.server.web.page.uploads import Upload, uploaded
from phonodex.syncing import Origin, SyncReport, sync

_LISTED = 50  # differences of each kind
_COUNTS = ("added", "changed", "removed", "unchanged", "kept", "skipped")


async def columns(service: Service, call: Call, request: web.Request) -> Any:
    catalogue, choices = await catalogue_of(service, call, request), _choices(request)

    def work() -> dict[str, Any]:
        settings = _settings(catalogue)
        with upload.being_read():
            return described(upload.path, _of_the_file(choices), Origin.recalled(settings.source).reading, settings)

    async with uploaded(service, request) as upload:
        return await service.keep_up(call, work)


async def preview(service: Service, call: Call, request: web.Request) -> Any:
    return await _sync(service, call, request, dry_run=True)


async def load(service: Service, call: Call, request: web.Request) -> Any:
    return await _sync(service, call, request, dry_run=False)


async def upgrade(service: Service, call: Call, request: web.Request) -> Any:
    """Do what `phonodex migrate` does, since a catalogue of an earlier format cannot be loaded into."""
    service.served.check_writable()
    catalogue = await catalogue_of(service, call, request)
    observer = Observer(bad_row=lambda problem: None, progress=lambda entries: call.check_cancelled())
    await service.keep_up(call, lambda: build(None, catalogue.folder, observer))
    return {}


async def _sync(service: Service, call: Call, request: web.Request, *, dry_run: bool) -> Any:
    catalogue, choices = await catalogue_of(service, call, request), _choices(request)

    def work() -> dict[str, Any]:
        before, skip_bad = _settings(catalogue), member(choices, "skip_bad", bool, False)
        with upload.being_read():
            reading = ReadOptions(**_of_the_file(choices))
            if (roles := member(choices, "roles", list)) is not None:
                reading = reading_for(upload.path, reading, roles)
            report = sync(
                catalogue.folder,
                Origin((upload.path,), reading, skip_bad=skip_bad),
                dry_run=dry_run,
                allow_removal=member(choices, "allow_removal", bool, False),
                remember=False,
                listed=_LISTED,
                observer=_observer(upload, skip_bad),
                check_cancelled=call.check_cancelled,
                search_fields=_with_kinds(_if_changed(choices, "search_fields", before), before),
                private_fields=_if_changed(choices, "private_fields", before),
                date_order=member(choices, "date_order", str),
            )
        call.facts |= {name: getattr(report, name) for name in _COUNTS[:3]}
        return _shown(report, before, upload.notes)

    async with uploaded(service, request) as upload:
        return await service.keep_up(call, work)


def _choices(request: web.Request) -> Any:
    return json_form.loads(request.query.get("choices", "{}"), "choices")


def _of_the_file(choices: Any) -> dict[str, Any]:
    given = member(choices, "reading", dict, {})
    return {name: member(given, name, kind) for name, kind in OF_THE_FILE.items() if name in given}


def _settings(catalogue: Catalogue) -> Settings:
    with catalogue.snapshot() as snapshot:
        return snapshot.settings


def _if_changed(choices: Any, setting: str, before: Settings) -> list[str] | None:
    """Return the ticked fields, or None to keep the setting, as also for a field that this file has no column for."""
    ticked, offered = member(choices, setting, list), {*map(folded, member(choices, "fields", list, []))}
    is_same = ticked is None or {*map(folded, ticked)} == {*map(folded, getattr(before, setting))} & offered
    return None if is_same else ticked


def _with_kinds(names: Sequence[str] | None, before: Settings) -> list[str] | None:
    """The page cannot state a field's kind of value, so it keeps those that were stated elsewhere."""
    if names is None:
        return None
    stated = {folded(name): kind for name, kind in before.stated_kinds.items()}
    parts = [*names, *["text"] * ("text" in stated)]
    return [f"{name}:{stated[folded(name)]}" if folded(name) in stated else name for name in parts]


def _observer(upload: Upload, skip_bad: bool) -> Observer:
    def warn(problem: Problem) -> None:
        upload.note(f"{problem.place}: {problem.reason}")

    def refuse(problem: Problem) -> None:
        raise EntryError(f"{problem.place}: {problem.reason.removesuffix('.')}. Or give --skip-bad.")

    return Observer(bad_row=warn if skip_bad else refuse, warning=warn)


def _shown(report: SyncReport, before: Settings, notes: list[str]) -> dict[str, Any]:
    after = report.settings
    warnings = [f'"{name}" will no longer be private.' for name in before.private_fields if not after.is_private(name)]
    if report.overruled:
        warnings.append(f"The file replaces what was done by hand to {report.overruled:,} of the entries.")
    if before.source.get("sql"):
        warnings.append(
            "This catalogue follows a database. After a file is loaded, `phonodex sync` needs it named again."
        )
    compared = ("search_fields", "private_fields", "date_order")
    return {name: getattr(report, name) for name in _COUNTS} | {
        "differences": [
            {"before": one.before and as_json(one.before), "after": one.after and as_json(one.after)}
            for one in report.differences
        ],
        "notes": [*warnings, *notes],
        "refusal": bool(report.refusal),
        "settings_differ": any(getattr(before, name) != getattr(after, name) for name in compared),
        "search_fields": [
            f"{name} ({after.kinds[name]})" if name in after.kinds else name for name in after.search_fields
        ],
        "private_fields": after.private_fields,
    }
