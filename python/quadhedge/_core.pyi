# The compiled core is private. The typed layer around it converts what goes in and comes out.
from typing import Any

def __getattr__(name: str) -> Any: ...
