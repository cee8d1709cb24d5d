"""Quotes of options, in files and in memory."""

from ..._base.old_pickles import forwarder

__getattr__ = forwarder(__name__)
