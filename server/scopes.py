"""The group of each method, which decides the token that it needs and the limit that it counts against."""

GROUPS = {
    **dict.fromkeys(("StreamingRecognize", "StreamingTranscribe", "Wyoming", "Aeap"), "streams"),
    **dict.fromkeys(("Recognize", "Query", "Transcribe", "Understand", "Spell", "Link", "Audit"), "searches"),
    **dict.fromkeys(
        ("Upsert", "Delete", "Enroll", "Confirm", "UndoLesson", "CreateCatalogue", "DropCatalogue"), "writes"
    ),
    **dict.fromkeys(("Load", "Misses"), "writes"),  # the page's own; misses quote callers, so a reader may not see them
}


def only_looks_up(method: str) -> bool:
    return method not in GROUPS
