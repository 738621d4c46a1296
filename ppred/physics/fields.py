"""Lets an equation written for numpy arrays take scalars and labelled, lazy arrays too."""

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

Field: TypeAlias = Any  # a number, a numpy array or an xarray.DataArray
Equation = TypeVar("Equation", bound=Callable[..., Any])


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

        @functools.wraps(function)
        def wrapper(*positional: Any, **named: Any) -> Any:
            given = dict(zip(names, positional, strict=False))
            if len(given) < len(positional) or given.keys() & named.keys():
                raise TypeError(f"{function.__name__} takes {', '.join(names)}, each once.")
            given |= named
            untouched = {name: given.pop(name) for name in plain if name in given}
            precision = _precision(list(given.values()))
            evaluate = functools.partial(_evaluate, function, tuple(given), untouched, precision)
            if any(map(_is_labelled, given.values())):
                return _apply_labelled(evaluate, given, along, precision, unit)
            return evaluate(*given.values())

        return cast(Equation, wrapper)

    return decorate


def _is_labelled(value: Any) -> bool:
    # Whoever holds a DataArray has imported xarray; nobody else should wait for it.
    labelled = getattr(sys.modules.get("xarray"), "DataArray", None)
    return labelled is not None and isinstance(value, labelled)


def _precision(values: list[Any]) -> type:
    single, double = 0, 0
    for value in values:
        if getattr(value, "dtype", None) == np.float32:
            single = max(single, value.size)
        elif not isinstance(value, int | float):
            double = max(double, np.size(value))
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


def _apply_labelled(
    evaluate: Callable[..., Any],
    given: dict[str, Any],
    along: tuple[str, ...],
    precision: type,
    unit: str,
) -> Any:
    import xarray

    labelled = {name: value for name, value in given.items() if _is_labelled(value)}
    largest = max(labelled.values(), key=lambda value: value.ndim)
    vertical = list(largest.dims[-1:]) if along else []
    result = xarray.apply_ufunc(
        evaluate,
        *given.values(),
        input_core_dims=[vertical if name in along else [] for name in given],
        output_core_dims=[vertical],
        join="exact",
        dask="parallelized",
        output_dtypes=[precision],
        dask_gufunc_kwargs={"allow_rechunk": True},
        keep_attrs="override",  # for the coordinates: the result's own are replaced below
    )
    result = result.transpose(..., *largest.dims)
    result.name, result.attrs = None, {"units": unit}
    return result
