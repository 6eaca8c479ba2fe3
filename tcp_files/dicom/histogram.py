"""Samples of dose to narrow bins, and their check against the histogram in the RT Dose file."""

import numpy as np
from pydicom import Dataset

from ..cells import Array
from .export import Dose
from .files import Refusal, numbers

BINS = 2000  # from the coldest sample to the hottest, so 0.04 Gy wide across 80 Gy
EVEN_SPAN = 100  # Gy; across more, as beside a source, the bins widen towards the hot end

# Planning systems differ in how they end a structure, which tells most on a small one.
FAR_IN_DOSE = (0.02, 0.1)  # a share of the stored mean, and Gy besides
FAR_IN_VOLUME = (0.1, 0.5)  # a share of the stored volume, and cm³ besides


def bins(doses: Array, volumes: Array) -> tuple[Array, Array]:
    """Each bin lies at the mean dose of its samples, so binning moves no cold edge."""
    above = doses - doses.min()
    above = above if above.max() <= EVEN_SPAN else np.log1p(above / (EVEN_SPAN / 10))
    index = ((BINS - 1) * above / (above.max() or 1.0)).astype(int)
    totals = np.bincount(index, volumes).astype(float)
    sums = np.bincount(index, volumes * doses)
    return sums[totals > 0] / totals[totals > 0], totals[totals > 0]


def compare_with_stored(
    values: Array, volumes: Array, doses: list[Dose], repeats: int, number: int, doubts: list[str]
) -> None:
    stored = _stored(doses[0].file, number) if len(doses) == 1 else None
    if stored is None:
        return
    try:
        widths, amounts = numbers(stored, "DVHData").reshape(-1, 2).T
    except (Refusal, ValueError):
        doubts.append("The histogram stored with the dose is unreadable, so was not compared.")
        return
    widths = widths * float(stored.get("DVHDoseScaling") or 1) * repeats
    if stored.DVHType == "CUMULATIVE":
        amounts = amounts - np.append(amounts[1:], 0)
    if amounts.sum() <= 0:
        return

    # The mean comes from the bins, since DVHMeanDose may be in per cent whatever its stated unit.
    if stored.get("DoseUnits") == "GY":
        theirs = np.average(widths.cumsum() - widths / 2, weights=amounts)
        ours = np.average(values, weights=volumes)
        half_bin = np.average(widths, weights=amounts) / 2
        if not np.isclose(ours, theirs, FAR_IN_DOSE[0], FAR_IN_DOSE[1] + half_bin):
            doubts.append(
                f"The grid and the contours give a mean of {ours:.4g} Gy, but the histogram stored "
                f"with the dose gives {theirs:.4g} Gy. Check it in the planning system."
            )
    in_cm3 = stored.get("DVHVolumeUnits") == "CM3"
    if in_cm3 and not np.isclose(volumes.sum(), amounts.sum(), *FAR_IN_VOLUME):
        doubts.append(
            f"The contours enclose {volumes.sum():.4g} cm³, but the histogram stored with the "
            f"dose holds {amounts.sum():.4g} cm³. Check it in the planning system."
        )


def _stored(file: Dataset, number: int) -> Dataset | None:
    """The histogram of this structure alone, if there is one."""
    for stored in file.get("DVHSequence", []):
        parts = [
            (part.get("ReferencedROINumber"), part.get("DVHROIContributionType", "INCLUDED"))
            for part in stored.get("DVHReferencedROISequence", [])
        ]
        kind = stored.get("DVHType")
        if parts == [(number, "INCLUDED")] and kind in ("CUMULATIVE", "DIFFERENTIAL"):
            return stored
    return None
