"""The finite fields behind Paley graphs."""

import itertools
import math

from bnbstab.errors import OptionError, TooLargeError
from bnbstab.generate._parameters import whole

_MAX_ORDER = 10**12  # for trial division


def factor_paley_order(q: int) -> tuple[int, int]:
    """The prime p and exponent s of q = pˢ, which must be 1 modulo 4."""
    q = whole("q", q, 5)
    if q > _MAX_ORDER:
        raise TooLargeError(f"q is above {_MAX_ORDER:,}, the limit for testing that it is a prime power")
    prime = next((d for d in range(2, math.isqrt(q) + 1) if q % d == 0), q)
    exponent = round(math.log(q, prime))
    if q % 4 != 1 or prime**exponent != q:
        raise OptionError(f"q must be a prime power that is 1 modulo 4, such as 5, 9, 13, 17 or 25, not {q}")
    return prime, exponent


def nonzero_squares(prime: int, exponent: int) -> list[list[int]]:
    """The non-zero squares of GF(pˢ), each as its s coefficients, highest power first.

    It tries each rule xˢ = (a lower polynomial) until the powers of x reach every non-zero element. All of those
    are then units, so the rule defines the field, and the squares are the even powers.
    """
    one = [0] * (exponent - 1) + [1]
    for rule in itertools.product(range(prime), repeat=exponent):
        if rule[-1] == 0:  # x would be no unit, and its powers would never return to 1
            continue
        powers = [one]
        while True:
            top, *rest = powers[-1]
            power = [(c + top * r) % prime for c, r in zip([*rest, 0], rule, strict=True)]
            if power == one:
                break
            powers.append(power)
        if len(powers) == prime**exponent - 1:
            return powers[::2]
    raise AssertionError("every finite field has a primitive element")
