"""Lets an equation written for numpy arrays take scalars and labelled, lazy arrays too."""

import functools
import inspect
import itertools
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from ppred.errors import InputError
from ppred.units import canonical_unit, known_units
from ppred.warning import warn

Field: TypeAlias = Any  # a number, a numpy array or an xarray.DataArray
Equation = TypeVar("Equation", bound=Callable[..., Any])

# The kind of quantity that an argument holds, by the last word of its name.
_KINDS = {
    **{kind: kind for kind in ("velocity", "slowness", "density", "impedance", "pressure")},
    **dict.fromkeys(("stress", "overburden", "hydrostatic"), "pressure"),
    **dict.fromkeys(("depth", "tvdss", "burial"), "length"),
    **dict.fromkeys(("porosity", "neutron", "saturation"), "fraction"),
}
_SINGLE = np.dtype(np.float32)
_PLAIN = frozenset((np.ndarray, float, int, np.float32, np.float64))


def equation(
    unit: str, *, along: tuple[str, ...] = (), plain: tuple[str, ...] = ()
) -> Callable[[Equation], Equation]:
    """Mark a function of arrays as an equation whose result is in `unit`.

    The largest argument sets the precision, so a float32 cube stays float32 beside a float64 axis
    or coefficient. DataArrays must share their axes exactly; lazy ones stay lazy.
    `along` names the arguments that are read down their last axis, and `plain` those that are
    passed on untouched.
    """

    def decorate(function: Equation) -> Equation:
        names = tuple(inspect.signature(function).parameters)
        quiet = np.errstate(divide="ignore", invalid="ignore")(function)

        @functools.wraps(function)
        def wrapper(*positional: Any, **named: Any) -> Any:
            # Fits call an equation thousands of times on a few plain numbers.
            if not (plain or named) and len(positional) <= len(names) and _are_plain(positional):
                precision = _precision(positional)
                arrays: list[np.ndarray] = [np.asarray(value, precision) for value in positional]
                return np.asarray(quiet(*arrays), precision)[()]
            arguments = dict(zip(names, positional, strict=False))
            if len(arguments) < len(positional) or arguments.keys() & named.keys():
                raise TypeError(f"{function.__name__} takes {', '.join(names)}, each once.")
            arguments |= named
            untouched = {name: arguments.pop(name) for name in plain if name in arguments}
            precision = _precision(arguments.values())
            evaluate = functools.partial(
                _evaluate, function, tuple(arguments), untouched, precision
            )
            if any(map(is_labelled, arguments.values())):
                return apply_labelled(evaluate, arguments, along, precision, unit)
            return evaluate(*arguments.values())

        return cast(Equation, wrapper)

    return decorate


def is_labelled(value: Any) -> bool:
    """Whether the value is a DataArray."""
    # Whoever holds a DataArray has imported xarray; nobody else should wait for it.
    labelled = getattr(sys.modules.get("xarray"), "DataArray", None)
    return labelled is not None and isinstance(value, labelled)


def require_same_axes(arrays: Mapping[str, Any], fix: str = "{other}.interp_like({one})") -> None:
    """Refuse named DataArrays whose axes differ: xarray would drop samples in silence."""
    for (name, one), (other_name, other) in itertools.combinations(arrays.items(), 2):
        for dim in (dim for dim in one.dims if dim in other.dims):
            both = dim in one.indexes and dim in other.indexes
            if one.sizes[dim] != other.sizes[dim]:
                how = f"{one.sizes[dim]} samples against {other.sizes[dim]}"
            elif both and not one.indexes[dim].equals(other.indexes[dim]):
                first = np.argmax(one[dim].values != other[dim].values)
                how = f"{one[dim].values[first]} against {other[dim].values[first]}"
            else:
                continue
            raise InputError(
                f"{name} and {other_name} do not align along {dim} ({how}). Put them on one axis "
                f"first, as with {fix.format(one=name, other=other_name)}."
            )


def _warn_of_other_units(arrays: Mapping[str, Any]) -> None:
    """No refusal, since xarray's arithmetic leaves the old label on values that were converted."""
    for name, values in arrays.items():
        kind, stated = _KINDS.get(name.rsplit("_", 1)[-1]), str(values.attrs.get("units"))
        if kind and canonical_unit(stated, kind) not in (None, wanted := known_units(kind)[0]):
            warn(
                "other_unit",
                f"{name} is labelled {stated}, but its values are read as {wanted}. Convert them "
                f'if they are not, and set its attrs["units"] to "{wanted}".',
            )


def _are_plain(values: Iterable[Any]) -> bool:
    return _PLAIN.issuperset(map(type, values))


def _precision(values: Iterable[Any]) -> type:
    single, double = 0, 0
    for value in values:
        if isinstance(value, (int, float)):
            continue
        if not hasattr(value, "dtype"):
            double = max(double, np.size(value))
        elif value.dtype == _SINGLE:
            single = max(single, value.size)
        else:
            double = max(double, value.size)
    return np.float32 if single and single >= double else np.float64


def _evaluate(
    function: Callable[..., Any],
    names: tuple[str, ...],
    untouched: dict[str, Any],
    precision: type,
    *values: Any,
) -> Any:
    arrays: dict[str, np.ndarray] = {
        name: np.asarray(value, precision) for name, value in zip(names, values, strict=True)
    }
    # Outside its domain an equation gives NaN, which its caller counts and reports.
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(function(**arrays, **untouched), precision)[()]


def apply_labelled(
    evaluate: Callable[..., Any],
    arguments: dict[str, Any],
    along: tuple[str, ...],
    precision: type,
    unit: str | None,
) -> Any:
    """`evaluate` on `arguments`, of which some are DataArrays, labelled with `unit`."""
    import xarray

    labelled = {name: value for name, value in arguments.items() if is_labelled(value)}
    require_same_axes(labelled)
    _warn_of_other_units(labelled)
    largest = max(labelled.values(), key=lambda value: value.ndim)
    vertical = list(largest.dims[-1:]) if along else []
    result = xarray.apply_ufunc(
        evaluate,
        *arguments.values(),
        input_core_dims=[vertical if name in along else [] for name in arguments],
        output_core_dims=[vertical],
        join="exact",
        dask="parallelized",
        output_dtypes=[precision],
        dask_gufunc_kwargs={"allow_rechunk": True},
        keep_attrs="override",  # for the coordinates: the result's own are replaced below
    )
    result = result.transpose(..., *largest.dims)
    result.name, result.attrs = None, {"units": unit} if unit else {}
    return result
