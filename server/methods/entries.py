"""The methods that read and change entries and catalogues."""

import itertools
from functools import partial

from phonodex.errors import UsageError
from phonodex.features.feedback.review import review
from phonodex.lexicon.entry import Entry
from phonodex.local import describe
from phonodex.server import limits as fixed
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.messages import recognition
from phonodex.server.messages.wire import value_of
from phonodex.server.methods.service import Requests, Service

_UNPACKED_AT_ONCE = 500


async def upsert(service: Service, call: Call, requests: Requests) -> pb.UpsertResponse:
    service.served.check_writable()
    batches: list[pb.UpsertRequest] = []
    name, count, size, drop_enrolments = None, 0, 0, False
    until = service.idle_until()
    while (batch := await requests.read(until)) is not None:
        if name is None:
            name = batch.catalogue
            await service.chores.run(partial(service.catalogue, call, name))  # refused before the rest is sent
        elif batch.catalogue not in ("", name):
            raise UsageError("one upsert changes one catalogue. Name it in the first message only.")
        count, size = count + len(batch.entries), size + batch.ByteSize()
        fixed.check_write(count, size)
        drop_enrolments |= batch.drop_enrolments
        if batch.entries:
            batches.append(batch)
            until = service.idle_until()
    return await store(service, call, name or "", batches, drop_enrolments=drop_enrolments)


async def store(
    service: Service, call: Call, name: str, batches: list[pb.UpsertRequest], *, drop_enrolments: bool = False
) -> pb.UpsertResponse:
    def work() -> int:
        catalogue = service.catalogue(call, name)
        given = itertools.chain.from_iterable(batch.entries for batch in batches)
        entries: list[Entry] = []
        while some := list(itertools.islice(given, _UNPACKED_AT_ONCE)):
            entries += recognition.unpack_entries(some, "entry", len(entries) + 1)
            call.check_cancelled()
        catalogue.upsert(entries, call.check_cancelled, drop_enrolments=drop_enrolments)
        review(catalogue, [entry.id for entry in entries])
        return len(entries)

    call.facts["entries"] = stored = await service.write(work)
    return pb.UpsertResponse(stored=stored)


async def delete(service: Service, call: Call, request: pb.DeleteRequest) -> pb.DeleteResponse:
    fixed.check_write(len(request.ids), 0)
    deleted = await service.write(
        lambda: service.catalogue(call, request.catalogue).delete(request.ids, call.check_cancelled)
    )
    call.facts["entries"] = deleted
    return pb.DeleteResponse(deleted=deleted)


async def get_entry(service: Service, call: Call, request: pb.GetEntryRequest) -> pb.GetEntryResponse:
    def work() -> pb.GetEntryResponse:
        with service.catalogue(call, request.catalogue).snapshot() as snapshot:
            number = snapshot.number_of(request.id)
            entry = None if number is None else recognition.pack_entry(snapshot.record(number).entry)
        return pb.GetEntryResponse(entry=entry)

    return await service.chores.run(work)


async def list_entries(service: Service, call: Call, request: pb.ListEntriesRequest) -> pb.ListEntriesResponse:
    def work() -> pb.ListEntriesResponse:
        most = min(request.page_size or fixed.MAX_PAGE_ENTRIES, fixed.MAX_PAGE_ENTRIES)
        page: list[pb.Entry] = []
        size = 0
        with service.catalogue(call, request.catalogue).snapshot() as snapshot:
            for record in snapshot.records(request.after):
                if len(page) == most or size >= fixed.PAGE_BYTES:
                    return pb.ListEntriesResponse(entries=page, more=True)
                page.append(recognition.pack_entry(record.entry))
                size += page[-1].ByteSize()
        return pb.ListEntriesResponse(entries=page)

    return await service.chores.run(work)


async def get_catalogue(service: Service, call: Call, request: pb.GetCatalogueRequest) -> pb.GetCatalogueResponse:
    info = await service.chores.run(lambda: describe(service.catalogue(call, request.catalogue)))
    return pb.GetCatalogueResponse(catalogue=recognition.pack_info(info))


async def list_catalogues(service: Service, call: Call, request: pb.ListCataloguesRequest) -> pb.ListCataloguesResponse:
    return pb.ListCataloguesResponse(names=await service.chores.run(service.served.names))


async def create_catalogue(
    service: Service, call: Call, request: pb.CreateCatalogueRequest
) -> pb.CreateCatalogueResponse:
    lists = {name: list(getattr(request, name)) for name in ("search_fields", "private_fields", "carriers")}
    choices = lists | {name: value_of(request, name) for name in ("date_order", "language")}
    await service.write(lambda: service.served.create(request.catalogue, choices))
    call.facts["catalogue"] = request.catalogue
    return pb.CreateCatalogueResponse()


async def drop_catalogue(service: Service, call: Call, request: pb.DropCatalogueRequest) -> pb.DropCatalogueResponse:
    await service.write(lambda: service.served.drop(request.catalogue))
    call.facts["catalogue"] = request.catalogue
    return pb.DropCatalogueResponse()
