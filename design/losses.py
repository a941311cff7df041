"""Losses that the sizing needs: hydraulic efficiency and leakage."""

import math

from evolvent.design.model import Duty, Seal, Stage
from evolvent.design.triangles import Triangle


def hydraulic_efficiency(duty: Duty, guide_vanes: bool) -> float:
    """The lower of Rütschi's η∞ / (1 + 0.25 / √Q [l/s]) and, from 5 l/s up, Gülich's."""
    flow, specific_speed = duty.eye_flow, duty.specific_speed
    ruetschi = (0.905 if guide_vanes else 0.945) / (1 + 0.25 / math.sqrt(flow * 1000))
    ratio = 1 / max(flow, 0.005)
    exponent = 0.08 * (1 if flow <= 1 else 0.5) * ratio**0.15 * (45 / specific_speed) ** 0.06
    shape = 0.2 * (0.26 - math.log10(specific_speed / 25)) ** 2 * ratio**0.1
    return float(min(ruetschi, 1 - 0.055 * ratio**exponent - shape))


def seal_flow(seal: Seal, inlet: Triangle, outlet: Triangle) -> float:
    """Q = μ π D b √(2 g H_p) through one ring (Rütschi 1937)."""
    discharge = (0.04 * seal.length / (2 * seal.clearance) + 1.5) ** -0.5
    drive = (
        0.75 * outlet.blade_speed**2
        + 0.25 * inlet.blade_speed**2
        - (outlet.blade_speed - outlet.swirl) ** 2
    )
    return float(discharge * math.pi * seal.diameter * seal.clearance * max(drive, 0.0) ** 0.5)


def leakage(stage: Stage) -> float:
    """What runs back through the seals, as a share of the delivered flow."""
    rings = 2 if stage.impeller.balance_holes else 1
    return rings * seal_flow(stage.impeller.seal, stage.inlet, stage.outlet) / stage.duty.eye_flow
