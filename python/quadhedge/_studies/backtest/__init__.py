"""Options hedged along a real history."""

from ..._base.old_pickles import forwarder

__getattr__ = forwarder(__name__)
