"""The packages that only some calls need."""

import importlib
from types import ModuleType

_EXTRAS = {"automata": "automata-lib", "numpy": "numpy"}


def require(module: str) -> ModuleType:
    """Imports a module, or says what to install."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = _EXTRAS[module.partition(".")[0]]
        message = f"this needs {package}: pip install {package}"
        raise ModuleNotFoundError(message, name=error.name) from error
