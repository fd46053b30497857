"""What an engineer should know before relying on a member's results."""

import math

import numpy as np

from femtorsion.member.bar import Bar
from femtorsion.member.results import SegmentResult
from femtorsion.member.vlasov import Spans

_SMALL_STRAIN = 0.05


def member_notes(
    bar: Bar, spans: Spans, segments: tuple[SegmentResult, ...], *, restrained: bool
) -> tuple[str, ...]:
    notes = [
        f"Segment {n}: {note}"
        for n, prism in enumerate(bar.prisms, 1)
        for note in prism.solution.section.notes
    ]
    for number, (prism, segment) in enumerate(zip(bar.prisms, segments, strict=True), 1):
        caveats = prism.solution.notes[len(prism.solution.section.notes) :]
        notes += [f"Segment {number}: {note}" for note in caveats if "--fillet" not in note]
        if prism.solution.Wt is None:
            verdict = ""
            if bar.limits.stress < math.inf and segment.tau_max:
                away = segment.tau_away_from_corners / bar.limits.stress
                verdict = f" It is not passed on strength; elsewhere its utilisation is {away:.3g}."
            notes.append(
                f"Segment {number}: its section has sharp inside corners, where the "
                f"elastic stress is infinite.{verdict} Give the segment a fillet for a real peak."
            )
        if segment.tau_away_from_corners > _SMALL_STRAIN * prism.G:
            notes.append(
                f"Segment {number}: the shear strain is over 5%, beyond this theory. "
                "Check G and its unit."
            )
    warps = any(prism.E and prism.Cw for prism in bar.prisms)
    if restrained:
        notes.append(
            "tau_max is Saint-Venant's shear; the strength check adds the warping shear to it. "
            "Vlasov's theory is for thin open sections, and overstates the restraint of others."
        )
    elif len(bar.warping_fixed):
        notes.append("A support fixes warping, but no E is given, so warping is taken as free.")
    elif warps and np.ptp(spans.torque / spans.GJ[:, None]) > 0:
        notes.append(
            "The rate of twist changes along the bar, which restrains warping although no support "
            'does. The stresses from that are NOT included; theory = "vlasov" includes them.'
        )
    if not len(bar.supports):
        notes.append("The bar has no support, so the twist is measured from its left end.")
    if len({(segment.J, segment.Cw) for segment in segments}) > 1:
        notes.append(
            "Stress concentrations at changes of section are not included; see femtorsion notch."
        )
    return tuple(notes)
