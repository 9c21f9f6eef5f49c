"""Why the content of a study file cannot be used."""


class DamageError(Exception):
    """The content breaks the format. The message is a clause, such as `a table is missing`."""


class UnknownNameError(DamageError):
    """A field or a choice that this release lacks, and that a later one may have."""
