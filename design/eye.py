"""Shaft, hub, eye and seal: the inner dimensions of the impeller."""

import math

from evolvent.design.correlations import round_size, shaft_for_torque
from evolvent.design.errors import InfeasibleError
from evolvent.design.liquid import Liquid
from evolvent.design.model import Duty, Seal
from evolvent.design.notes import Notes
from evolvent.design.roots import find_root
from evolvent.design.spec import Spec
from evolvent.design.tables import KEYWAYS, Keyway
from evolvent.design.triangles import blade_speed
from evolvent.design.units import GRAVITY

_SHAFTS_MM = (8, 10, 12, 14, 16, 18, 20, 22, 24, 28, 32, *range(35, 100, 5), *range(100, 501, 10))
_SHAFTS = tuple(millimetres / 1000 for millimetres in _SHAFTS_MM)
WIDEST_EYE = 0.88
"""As a share of the impeller's diameter. Beyond it the pump is no longer radial."""


def keyway_for(shaft: float) -> Keyway:
    if not 0.006 < shaft <= KEYWAYS[-1].shaft_up_to:
        raise InfeasibleError(
            f"DIN 6885 has no key for a shaft of {shaft * 1e3:.4g} mm; "
            "set impeller.shaft_diameter between 8 mm and 500 mm"
        )
    return next(keyway for keyway in KEYWAYS if shaft <= keyway.shaft_up_to + 1e-9)


def _thinnest_hub(shaft: float) -> float:
    keyway = keyway_for(shaft)
    corner = math.hypot(shaft / 2 + keyway.hub_depth, keyway.width / 2)
    return 2 * (corner + max(0.001, 0.04 * shaft))


def choose_shaft_and_hub(
    spec: Spec, duty: Duty, liquid: Liquid, notes: Notes
) -> tuple[float, float]:
    # A poor efficiency stands in for the motor's reserve and for running beyond the duty.
    power = liquid.density * GRAVITY * duty.flow * duty.head / 0.6
    needed = shaft_for_torque(power / (duty.speed * math.pi / 30))
    chosen = next((shaft for shaft in _SHAFTS if shaft >= needed), needed)
    rule = "from the torque, at 20 MPa of shear"
    given_hub = spec.impeller.hub_diameter
    if given_hub is not None and _thinnest_hub(chosen) > given_hub:
        chosen = max(
            (shaft for shaft in _SHAFTS if _thinnest_hub(shaft) <= given_hub), default=0.008
        )
        rule = "the thickest that the given hub takes"
    shaft = notes.pick("impeller.shaft_diameter", spec.impeller.shaft_diameter, chosen, rule)
    if shaft < 0.75 * needed:
        notes.warnings.append(
            f"A shaft of {shaft * 1e3:.0f} mm is weak for this torque; {needed * 1e3:.0f} mm is "
            "usual. Check its strength, or widen impeller.shaft_diameter and the hub."
        )
    usual = math.ceil(1000 * max(1.4 * shaft, _thinnest_hub(shaft) + 0.1 * shaft)) / 1000
    hub = notes.pick(
        "impeller.hub_diameter", given_hub, usual, "1.4 shaft diameters, and metal over the keyway"
    )
    if hub < _thinnest_hub(shaft):
        raise InfeasibleError(
            f"a hub of {hub * 1e3:.4g} mm leaves no metal over the keyway of a {shaft * 1e3:.4g} "
            f"mm shaft; set impeller.hub_diameter to {usual * 1e3:.0f} mm"
        )
    return shaft, hub


def best_eye(flow: float, speed: float, hub: float) -> float:
    """The eye of least NPSH: tan β0 = √(λ1 / 2 (λ1 + λ2)) at its rim (Pfleiderer)."""
    slope = math.sqrt(0.3 / (2 * (0.3 + 1.2)))
    return find_root(
        lambda eye: slope * blade_speed(eye, speed) * math.pi / 4 * (eye**2 - hub**2) - flow,
        hub,
        hub + 100,
    )


def choose_eye(
    spec: Spec, duty: Duty, leakage: float, hub: float, diameter: float, notes: Notes
) -> float:
    best = best_eye(duty.eye_flow * (1 + leakage), duty.speed, hub)
    rule = "Pfleiderer's optimum for the least NPSH"
    if best > (widest := (WIDEST_EYE - 0.01) * diameter):
        best, rule = widest, "the widest that the impeller's diameter leaves"
    eye = notes.pick("impeller.eye_diameter", spec.impeller.eye_diameter, round_size(best), rule)
    if eye > WIDEST_EYE * diameter:
        raise InfeasibleError(
            f"an eye of {eye * 1e3:.4g} mm leaves no room for blades in an impeller of "
            f"{diameter * 1e3:.0f} mm; set impeller.eye_diameter to {round_size(best) * 1e3:g} mm"
        )
    if hub > 0.85 * eye:
        raise InfeasibleError(
            f"a hub of {hub * 1e3:.4g} mm fills the eye of {eye * 1e3:.4g} mm; leave out "
            "impeller.hub_diameter, impeller.shaft_diameter and impeller.eye_diameter, "
            "or use fewer duty.stages"
        )
    return eye


def choose_seal(eye: float, wall: float, rim: float) -> Seal:
    """The neck is a little thicker than the wall; its gap grows with the diameter."""
    diameter = round_size(min(eye + 2.5 * wall, eye + 0.7 * (rim - eye)))
    clearance = round(max(0.15e-3, 0.1e-3 + 0.75e-3 * diameter), 5)
    return Seal(diameter, round_size(max(0.13 * diameter, 1.5 * wall)), clearance)
