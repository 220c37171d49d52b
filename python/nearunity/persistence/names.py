"""The table of method names."""

from dataclasses import fields, is_dataclass

from nearunity._base.arguments import check_choice
from nearunity._base.errors import InputTypeError
from nearunity.methods.base import Method
from nearunity.methods.bootstrap.andrews import Andrews
from nearunity.methods.bootstrap.grid import GridBootstrap
from nearunity.methods.chr import CHR
from nearunity.methods.clt import CLT
from nearunity.methods.conditional import Conditional
from nearunity.methods.elliott_stock import ElliottStock
from nearunity.methods.stock import Stock
from nearunity.subsampling.hybrid import Hybrid
from nearunity.subsampling.romano_wolf import Subsampling

# In the order in which `compare` shows them.
_CLASSES: tuple[type[Method], ...] = (
    GridBootstrap,
    CHR,
    Subsampling,
    Andrews,
    Stock,
    ElliottStock,
    Hybrid,
    Conditional,
    CLT,
)
METHODS = {cls.name: cls for cls in _CLASSES}


def check_method(method: object) -> Method:
    """The method that a name or an object stands for."""
    if isinstance(method, Method):
        if not method._gives_interval:
            raise InputTypeError(f"method is {method!r}, which gives no interval; call jackknife.")
        return method
    if not isinstance(method, str):
        raise InputTypeError(f"method is {method!r}; give a name such as 'chr', or CHR().")
    name = check_choice("method", method.replace("_", "-"), ["auto", *METHODS])
    return METHODS.get(name, GridBootstrap)()


def method_label(method: Method) -> str:
    """Its name, and whatever tuning differs from the default."""
    assert is_dataclass(method)
    changed = [
        f"{field.name}={getattr(method, field.name)}"
        for field in fields(method)
        if getattr(method, field.name) != field.default
    ]
    return f"{method.name}({', '.join(changed)})" if changed else method.name
