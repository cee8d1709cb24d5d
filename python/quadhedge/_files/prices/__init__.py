"""Price histories and implied volatilities in files."""

from ..._base.old_pickles import forwarder

__getattr__ = forwarder(__name__)
