"""The spec: what the user asks for. Every value left out is chosen for the duty."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    model_validator,
)

from evolvent.design.tables import ALLOYS
from evolvent.design.units import Quantity, parse_quantity

FORMAT = 1


def _within(low: float, high: float, limits: str, *kinds: str) -> Callable[[object], Quantity]:
    def read(typed: object) -> Quantity:
        quantity = parse_quantity(typed, *kinds)
        if not low <= quantity <= high:
            raise ValueError(f"{typed!r} is out of range; give {limits}")
        return quantity

    return read


def _positive(*kinds: str) -> Callable[[object], Quantity]:
    return _within(1e-9, 1e9, "a positive value", *kinds)


def _fraction(low: float, high: float) -> Callable[[object], Quantity]:
    limits = f'{low:g} to {high:g}, or "{low * 100:g} %" to "{high * 100:g} %"'
    return _within(low, high, limits, "fraction")


def _outlet_angle(typed: object) -> Quantity:
    angle = parse_quantity(typed, "angle")
    if 90 < angle < 180:
        raise ValueError(
            f"{angle:g}° would curve the blades forward. Neumann measures this angle from the "
            f"other side: his {angle:g}° is a backswept {180 - angle:g}°, so give {180 - angle:g}"
        )
    return _within(10, 90, "10 to 90 degrees from the tangent", "angle")(typed)


def _swirl(typed: object) -> str | Quantity:
    if (word := _word(typed)) in ("none", "symmetric"):
        return str(word)
    try:
        return _within(15, 135, "", "angle")(typed)
    except ValueError:
        raise ValueError(
            f'{typed!r:.60} is no swirl; give "none", "symmetric", or the flow angle from the '
            "tangent, 15 to 135 degrees"
        ) from None


def _alloy(typed: object) -> str:
    name = re.sub(r"[\s_-]+", " ", str(_word(typed)))
    name = name.replace("gray", "grey").replace("aluminum", "aluminium")
    if name not in ALLOYS:
        raise ValueError(f"{typed!r:.60} is not a known alloy; give one of {', '.join(ALLOYS)}")
    return name


def _sheet(typed: object) -> str:
    sheet_size(str(typed))
    return str(typed)


def sheet_size(text: str) -> tuple[float, float]:
    """Width and height in metres, from text such as "600 x 400 mm"."""
    sides = re.split(r"\s*[xX×*]\s*", text.strip())
    if len(sides) != 2:
        raise ValueError(f'{text!r:.60} is not a sheet size; write it like "600 x 400 mm"')
    if re.fullmatch(r"[\d.,]+", sides[0]):
        sides[0] += sides[1].lstrip("0123456789.,")
    width, height = (_within(0.05, 10, "sides of 50 mm to 10 m", "length")(side) for side in sides)
    return float(width), float(height)


def _word(typed: object) -> object:
    return typed.strip().lower() if isinstance(typed, str) else typed


def _count(typed: object) -> object:
    if isinstance(typed, bool):
        raise ValueError(f"{str(typed).lower()} is not a count; give a whole number")
    return typed


def _as_typed(value: Quantity | str) -> Any:
    return value.typed if isinstance(value, Quantity) else value


_AS_TYPED = PlainSerializer(_as_typed)
_WORD = BeforeValidator(_word)

Count = Annotated[int, BeforeValidator(_count)]
Flow = Annotated[Quantity, PlainValidator(_positive("flow")), _AS_TYPED]
Head = Annotated[Quantity, PlainValidator(_positive("length", "pressure")), _AS_TYPED]
Speed = Annotated[Quantity, PlainValidator(_positive("speed")), _AS_TYPED]
Length = Annotated[Quantity, PlainValidator(_positive("length")), _AS_TYPED]
Allowance = Annotated[Quantity, PlainValidator(_within(0, 0.1, "0 to 100 mm", "length")), _AS_TYPED]
Velocity = Annotated[Quantity, PlainValidator(_positive("velocity")), _AS_TYPED]
Pressure = Annotated[
    Quantity, PlainValidator(_within(0, 3e7, "0 to 300 bar", "pressure")), _AS_TYPED
]
Density = Annotated[
    Quantity, PlainValidator(_within(50, 2e4, "50 to 20000 kg/m3", "density")), _AS_TYPED
]
Temperature = Annotated[
    Quantity, PlainValidator(_within(0, 350, "0 to 350 °C", "temperature")), _AS_TYPED
]
Efficiency = Annotated[Quantity, PlainValidator(_fraction(0.3, 1)), _AS_TYPED]
Share = Annotated[Quantity, PlainValidator(_fraction(0, 0.5)), _AS_TYPED]
Shrinkage = Annotated[Quantity, PlainValidator(_fraction(0, 0.05)), _AS_TYPED]
SuctionNumber = Annotated[
    Quantity, PlainValidator(_within(0.2, 30, "0.2 to 30", "number")), _AS_TYPED
]
OutletAngle = Annotated[Quantity, PlainValidator(_outlet_angle), _AS_TYPED]
FlowAngle = Annotated[
    Quantity, PlainValidator(_within(2, 60, "2 to 60 degrees", "angle")), _AS_TYPED
]
Swirl = Annotated[Literal["none", "symmetric"] | Quantity, PlainValidator(_swirl), _AS_TYPED]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)


class DutySpec(_Table):
    flow: Flow | None = None
    head: Head | None = None
    speed: Speed | None = None
    stages: Count = Field(default=1, ge=1, le=20)
    rotation: Annotated[Literal["cw", "ccw"], _WORD] = "cw"
    npsh_available: Head | None = None


class LiquidSpec(_Table):
    temperature: Temperature | None = None
    density: Density | None = None
    vapour_pressure: Pressure | None = None

    @model_validator(mode="after")
    def _water_or_another_liquid(self) -> Self:
        other = (self.density is not None, self.vapour_pressure is not None)
        if (self.temperature is not None and any(other)) or any(other) != all(other):
            raise ValueError("give either temperature (water), or density and vapour_pressure")
        return self


class HydraulicsSpec(_Table):
    method: Annotated[Literal["slip", "neumann"], _WORD] = "slip"
    efficiency: Efficiency | None = None
    leakage: Share | None = None
    head_margin: Share | None = None
    inlet_swirl: Swirl = "none"
    suction_number: SuctionNumber | None = None


class ImpellerSpec(_Table):
    diameter: Length | None = None
    outlet_angle: OutletAngle | None = None
    outlet_width: Length | None = None
    outlet_flow_angle: FlowAngle | None = None
    blades: Count | None = Field(default=None, ge=3, le=24)
    blade_thickness: Length | None = None
    eye_diameter: Length | None = None
    hub_diameter: Length | None = None
    inlet_diameter: Length | None = None
    blade_shape: Annotated[Literal["cylindrical", "twisted"], _WORD] | None = None
    stream_layers: Count = Field(default=4, ge=2, le=16)
    entry: Annotated[Literal["single", "double"], _WORD] = "single"
    front_shroud: bool = True
    shaft_diameter: Length | None = None
    balance_holes: bool = False

    @model_validator(mode="after")
    def _width_or_flow_angle(self) -> Self:
        if self.outlet_width is not None and self.outlet_flow_angle is not None:
            raise ValueError("outlet_width and outlet_flow_angle fix each other; give only one")
        return self


class DiffuserSpec(_Table):
    vanes: Count | None = Field(default=None, ge=3, le=36)
    vane_thickness: Length | None = None
    adjustable: bool = False


class CasingSpec(_Table):
    section: Annotated[Literal["circular", "rectangular", "trapezoidal", "concentric"], _WORD] = (
        "circular"
    )
    law: Annotated[Literal["velocity", "momentum"], _WORD] = "velocity"
    velocity: Velocity | None = None
    wall_thickness: Length | None = None
    discharge_diameter: Length | None = None


class PatternSpec(_Table):
    alloy: Annotated[str, PlainValidator(_alloy)] = "grey iron"
    shrinkage: Shrinkage | None = None
    board_thickness: Length | None = None
    cast_in_allowance: Allowance | None = None
    kerf: Allowance | None = None
    sheet: Annotated[str, PlainValidator(_sheet)] | None = None


class Spec(_Table):
    """A pump as asked for. It takes the tables and keys of a spec file, quantities as text:

    >>> Spec(duty={"flow": "100 m3/h", "head": "32 m", "speed": 2900}).duty.head
    32.0
    """

    format: Literal[1] = 1
    name: str = Field(default="Pump", min_length=1, max_length=200)
    duty: DutySpec = DutySpec()
    liquid: LiquidSpec = LiquidSpec()
    hydraulics: HydraulicsSpec = HydraulicsSpec()
    impeller: ImpellerSpec = ImpellerSpec()
    diffuser: DiffuserSpec | None = None
    casing: CasingSpec = CasingSpec()
    pattern: PatternSpec = PatternSpec()

    @model_validator(mode="after")
    def _three_of_four(self) -> Self:
        main = {
            "duty.flow": self.duty.flow,
            "duty.head": self.duty.head,
            "duty.speed": self.duty.speed,
            "impeller.diameter": self.impeller.diameter,
        }
        missing = [key for key, value in main.items() if value is None]
        if len(missing) > 1:
            raise ValueError(
                "three of flow, head, speed and diameter are needed; "
                f"add {len(missing) - 1} of {', '.join(missing)}"
            )
        return self

    def as_given(self) -> dict[str, Any]:
        """The tables as they were typed: enough to build the same pump again."""
        return {"format": FORMAT} | self.model_dump(exclude_unset=True, exclude_none=True)
