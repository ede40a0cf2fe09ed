"""What Phonodex raises. Each message is one line that names the place, the cause and the way out."""


class PhonodexError(Exception):
    """The base of every error that bad input or a bad set-up can cause."""


class AudioError(PhonodexError):
    """A recording cannot be read, or is past a limit."""


class EntryError(PhonodexError):
    """An entry, or the file that it comes from, cannot be used."""


class CatalogueError(PhonodexError):
    """A catalogue is missing, damaged, from a later release, or cannot be written."""


class ModelError(PhonodexError):
    """A model's files are missing or unusable."""


class UsageError(PhonodexError):
    """An option has a value that makes no sense."""


class ServerError(PhonodexError):
    """A server cannot start, cannot be reached, or refuses the call."""
