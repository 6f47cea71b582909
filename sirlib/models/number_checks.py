"""Checks on numeric arguments. Each error names the argument, the value and the remedy."""

import reprlib
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sirlib.language import _

Floats = NDArray[np.float64]


def finite(name: str, value: Any) -> Floats:
    """One finite number, or several, as an array."""
    if isinstance(value, str):
        message = _("{name} is {value}, which is text. Write a number, without quotation marks.")
        raise TypeError(message.format(name=name, value=reprlib.repr(value)))
    array = np.asarray(value)
    if array.dtype.kind not in "iuf" and not (
        array.dtype.kind == "O" and all(isinstance(item, Real) for item in array.flat)
    ):
        message = _("{name} is {value}, but only numbers will do here. Write a number such as 0.5.")
        raise TypeError(message.format(name=name, value=reprlib.repr(value)))
    array = array.astype(float)
    if not np.isfinite(array).all():
        message = _(
            "{name} is {value}, which is not an ordinary number. "
            "Look for a missing value or a division by zero in the line that made it."
        )
        raise ValueError(message.format(name=name, value=array[~np.isfinite(array)][0]))
    return array


def amounts(name: str, value: Any) -> Floats:
    """One number or several, none of them negative."""
    array = finite(name, value)
    if (array < 0).any():
        message = _("{name} is {value:g}, but it cannot be negative. Use 0 or more.")
        raise ValueError(message.format(name=name, value=array.min()))
    return array


def fractions(name: str, value: Any) -> Floats:
    """One number or several, from 0 to 1."""
    array = amounts(name, value)
    if (array > 1).any():
        top = array.max()
        problem = _("{name} is {value:.12g}, but it is a fraction, from 0 to 1.")
        remedy = _("For {value:g}%, write {share:g}.") if top <= 100 else _("Divide by the total.")
        raise ValueError(f"{problem} {remedy}".format(name=name, value=top, share=top / 100))
    return array


def _single(name: str, array: Floats) -> float:
    if array.ndim:
        message = _(
            "{name} holds {count} values, but must be one number. Write decimals with a "
            "point (0.5, not 0,5), and use a for loop to try several values."
        )
        raise TypeError(message.format(name=name, count=array.size))
    return float(array)


def amount(name: str, value: Any) -> float:
    """A single number, 0 or more."""
    return _single(name, amounts(name, value))


def fraction(name: str, value: Any) -> float:
    """A single number from 0 to 1."""
    return _single(name, fractions(name, value))


def positive(name: str, value: Any) -> float:
    """A single number above 0."""
    number = _single(name, finite(name, value))
    if number <= 0:
        message = _("{name} is {value:g}, but it must be above 0. Use a positive number.")
        raise ValueError(message.format(name=name, value=number))
    return number


def count(name: str, value: Any) -> int:
    """A whole number, 0 or more."""
    number = amount(name, value)
    if not number.is_integer():
        message = _("{name} is {value}, but it must be whole. Try {whole}.")
        raise ValueError(message.format(name=name, value=number, whole=round(number)))
    return int(number)


def as_given(array: Floats) -> Any:
    """A plain number for a number, an array for an array."""
    return array if array.ndim else float(array)
