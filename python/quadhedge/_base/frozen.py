"""The base of models, payoffs and methods: immutable values that their arguments define."""

from __future__ import annotations

import inspect
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np


def _plain(value: Any) -> Any:
    """`value` as a user would type it."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    return [_plain(x) for x in value] if isinstance(value, tuple) else value


def _key(value: Any) -> Any:
    # Adding zero makes −0.0 the same bytes as 0.0.
    return (value.shape, (value + 0.0).tobytes()) if isinstance(value, np.ndarray) else value


def _rebuild(kind: type, arguments: dict[str, Any]) -> Any:
    return kind(**arguments)


class Frozen:
    """Has its constructor's arguments as attributes. They give its repr, equality and pickle."""

    _arguments: dict[str, Any]
    _core: Any
    #: What to do in place of subclassing, since the core can only use what it has built itself.
    _own_advice = "use one of quadhedge's own, or as a payoff a plain function of the final price"

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in ("_core", "_arguments"):
                self._refuse_subclass()
            return object.__getattribute__(self, name)

    def _refuse_subclass(self) -> NoReturn:
        name = type(self).__name__
        raise TypeError(f"{name} cannot be defined by subclassing: {self._own_advice}")

    def _freeze(self, core: Any, **arguments: Any) -> None:
        self.__dict__.update(arguments, _arguments=arguments, _core=core)

    def _replace(self, **changes: Any) -> Any:
        return type(self)(**{**self._arguments, **changes})

    def __setattr__(self, name: str, value: Any) -> None:
        if "_arguments" not in vars(self):
            self._refuse_subclass()
        raise AttributeError(f"{type(self).__name__} is immutable: build a new one")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((type(self), self._identity()))

    def _identity(self) -> tuple[Any, ...]:
        return tuple(_key(value) for value in self._arguments.values())

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self._arguments)

    def __repr__(self) -> str:
        return self._describe(lambda value: repr(_plain(value)))

    def __str__(self) -> str:
        """Like the repr, with six digits and without long arrays."""
        return self._describe(brief)

    def _describe(self, show: Any) -> str:
        if "_arguments" not in vars(self):
            return f"{type(self).__name__}()"
        parameters = inspect.signature(type(self).__init__).parameters
        defaults = {name: parameter.default for name, parameter in parameters.items()}
        shown = (
            f"{name}={show(value)}"
            for name, value in self._arguments.items()
            if name not in defaults or _key(value) != defaults[name]
        )
        return f"{type(self).__name__}({', '.join(shown)})"


def brief(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.size > 12:
        return f"<{' x '.join(map(str, value.shape))} numbers>"
    if isinstance(value, tuple) and len(value) > 12 and all(type(x) is int for x in value):
        return f"[{value[0]}, {value[1]}, ..., {value[-1]}]"
    if isinstance(value, tuple | np.ndarray):
        return f"[{', '.join(map(brief, value))}]"
    if isinstance(value, float):
        return f"{value:.6g}"
    return str(getattr(value, "__name__", value))
