"""One core's readings, the part of them that diffusion shapes, and the reasons for refusing them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliability.variables import Floats

Cause = Literal["too-few-points", "flat", "rising", "too-steep", "undetermined"]

MIN_DEPTHS = 3
DEEPEST_PEAK_MM = 20.0
FLAT_SHARE = 0.8

REASONS: dict[Cause, str] = {
    "too-few-points": f"fewer than {MIN_DEPTHS} depths lie beyond the surface zone",
    "flat": "the profile is flat",
    "rising": "the content rises with depth",
    "too-steep": "the whole fall lies before the second reading, so thinner slices are needed",
    "undetermined": "the readings scatter too much about the curve, or cover too little of it",
}


class ProfileRefusedError(ValueError):
    """The profile does not determine a diffusion coefficient."""

    def __init__(self, cause: Cause) -> None:
        super().__init__(REASONS[cause])
        self.cause = cause


@dataclass(frozen=True)
class Profile:
    """Slices in order of mid-depth. A point reading has equal limits."""

    top_mm: Floats
    bottom_mm: Floats
    content: Floats

    @property
    def depth_mm(self) -> Floats:
        return (self.top_mm + self.bottom_mm) / 2

    def beyond(self, start: int) -> "Profile":
        return Profile(self.top_mm[start:], self.bottom_mm[start:], self.content[start:])

    def content_at(self, depth_mm: float) -> float | None:
        """The reading at a depth, or None past the deepest slice."""
        return None if depth_mm > self.bottom_mm.max() else float(self.interpolated(np.array(depth_mm)))

    def interpolated(self, depth_mm: Floats) -> Floats:
        """Geometrically, because a straight line overstates the tail of a profile."""
        floor = 1e-3
        return np.maximum(np.exp(np.interp(depth_mm, self.depth_mm, np.log(self.content + floor))) - floor, 0.0)


def possible_starts(profile: Profile, surface_zone_mm: float) -> list[int]:
    """Where diffusion may take over: at the peak if that lies near the surface, then outwards to the surface zone."""
    depth = profile.depth_mm
    start = outermost = int(np.searchsorted(depth, surface_zone_mm))
    if len(set(depth[start:])) < MIN_DEPTHS:
        raise ProfileRefusedError("too-few-points")
    content = profile.content[start:]
    if content.min() >= FLAT_SHARE * content.max():
        raise ProfileRefusedError("flat")
    near_surface = max(1, int(np.searchsorted(depth[start:], DEEPEST_PEAK_MM, side="right")))
    peak = int(content[:near_surface].argmax())
    peaks_deeper = content[peak] < FLAT_SHARE * content.max()
    if peaks_deeper or content[0] < FLAT_SHARE * content[peak] <= content[-1]:
        raise ProfileRefusedError("rising")
    # Repeat readings at the peak's depth stay together.
    start = int(np.searchsorted(depth, depth[start + peak]))
    if len(set(depth[start:])) < MIN_DEPTHS:
        raise ProfileRefusedError("too-few-points")
    if profile.content[start:].min() >= FLAT_SHARE * profile.content[start:].max():
        raise ProfileRefusedError("flat")
    return sorted(set(np.searchsorted(depth, depth[outermost : start + 1]).tolist()), reverse=True)
