"""Quantities with units, such as "9.5 GHz" and "15 mm"."""

import re
import unicodedata

from antenna_problems.array.geometry import SPEED_OF_LIGHT
from antenna_problems.errors import InputError, number, unknown_name

WAVELENGTHS = "wavelengths"
METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254, "mil": 25.4e-6, "ft": 0.3048}
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
DEGREES = {"deg": 1.0, "rad": 57.29577951308232}
VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "nv": 1e-9, "kv": 1e3}

_SPELLINGS = {
    WAVELENGTHS: "wavelength lambda lambda0 lambdas wl λ λ0",
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "um": "μm micron microns",
    "in": "inch inches",
    "mil": "mils",
    "ft": "foot feet",
    "deg": "° o degs degree degrees",  # the ordinal sign º, often typed for °, normalises to o
    "rad": "rads radian radians",
    "db": "dbi dbd dbic dbv dbv/m dbuv/m dbmv/m dbm dbw",
    "linear": "lin",
    "v": "volt volts v/m",
    "mv": "mv/m",
    "uv": "μv uv/m μv/m",
    "w": "watt watts",
}
_CANONICAL = {unit: unit for unit in (*_SPELLINGS, *HERTZ, *VOLTS)} | {
    spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(\D*0?)")


def canonical(unit: str) -> str:
    """One spelling for each unit: "Degrees" and "°" give "deg". An unknown one is only put in lower case."""
    text = unicodedata.normalize("NFKC", unit).lower().replace(" ", "").rstrip(".")
    return _CANONICAL.get(text, text)


def is_unit(text: str) -> bool:
    return canonical(text) in _CANONICAL


def parse_frequency(value: object, name: str = "frequency") -> float:
    """Hertz, from a text such as "9.5 GHz" or a bare number of hertz."""
    size, unit = _quantity(name, value, "9.5 GHz")
    if not unit and 0 < size < 1e5:
        raise InputError(f'{name} {size:g} has no unit. Write it as "{size:g} GHz" or "{size:g} MHz".')
    if unit and unit not in HERTZ:
        raise InputError(f"{name} {value!r} has an unknown unit. Use Hz, kHz, MHz, GHz or THz.")
    return number(name, size * HERTZ[unit or "hz"], 0, strict=True)


def parse_length(value: object, frequency_hz: float | None = None, name: str = "length") -> float:
    """Wavelengths, from a text such as "15 mm" or a bare number of wavelengths."""
    size, unit = _quantity(name, value, "15 mm")
    return size * wavelengths_per(unit or WAVELENGTHS, frequency_hz)


def wavelengths_per(unit: str, frequency_hz: float | None) -> float:
    """The wavelengths in one unit of length."""
    known = canonical(str(unit))
    if known == WAVELENGTHS:
        return 1.0
    if known not in METRES:
        raise unknown_name("unit of length", unit, [WAVELENGTHS, *METRES])
    if frequency_hz is None:
        raise InputError(f'Lengths in {known} need a frequency. Give one, such as "9.5 GHz".')
    return METRES[known] * number("frequency", frequency_hz, 0, strict=True) / SPEED_OF_LIGHT


def format_frequency(hertz: float) -> str:
    for unit, size in (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3)):
        if hertz >= size:
            return f"{hertz / size:g} {unit}"
    return f"{hertz:g} Hz"


def _quantity(name: str, value: object, example: str) -> tuple[float, str]:
    if not isinstance(value, str):
        return number(name, value), ""
    match = _QUANTITY.fullmatch(value.replace("−", "-").strip())
    if not match:
        raise InputError(f'{name} must be a number and a unit, such as "{example}", not {value!r}.')
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", match[1]):
        raise InputError(
            f"The comma in {name} {value!r} may mark decimals or thousands. Use a point, or leave it out."
        )
    return number(name, float(match[1].replace(",", "."))), canonical(match[2])
