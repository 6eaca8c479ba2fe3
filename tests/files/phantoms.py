"""Made-up plans in DICOM RT, whose doses and volumes are known in closed form. Lengths are mm."""

import numpy as np
from pydicom import Dataset, FileMetaDataset, uid

PATIENT = "Quixote"  # in every tag and file name that could identify someone
FRAME = "1.2.3.777.1"

# The directions of a row and of a column, for each way in which a patient can lie.
ORIENTATIONS = {
    "head first, supine": (1, 0, 0, 0, 1, 0),
    "head first, prone": (-1, 0, 0, 0, -1, 0),
    "feet first, supine": (-1, 0, 0, 0, 1, 0),
    "feet first, prone": (1, 0, 0, 0, -1, 0),
    "head first, left side": (0, -1, 0, 1, 0, 0),
    "head first, right side": (0, 1, 0, -1, 0, 0),
    "feet first, left side": (0, 1, 0, 1, 0, 0),
    "feet first, right side": (0, -1, 0, -1, 0, 0),
}


def slope(x, y, z):
    """A linear dose in Gy, so that a structure's mean is the dose at its centroid."""
    return 60 + 0.1 * x + 0.3 * y + 0.7 * z


def item(**tags):
    dataset = Dataset()
    dataset.update(tags)
    return dataset


def _file(sop_class, **tags):
    dataset = item(SOPClassUID=sop_class, SOPInstanceUID=uid.generate_uid())
    dataset.update({"PatientName": PATIENT, "PatientID": PATIENT, "StudyDate": "19470929", **tags})
    return dataset


def link(dataset, **tags):
    return [item(ReferencedSOPInstanceUID=dataset.SOPInstanceUID, **tags)]


def rectangle(left, right, front, back):
    return [(left, front), (right, front), (right, back), (left, back)]


def circle(radius, x=0, y=0):
    angles = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def prism(outline, heights):
    return [(z, outline) for z in heights]


def sphere(radius, heights):
    return [(z, circle(max(radius**2 - z**2, 1e-4) ** 0.5)) for z in heights]


BOX = prism(rectangle(-4, 16, -12, 2), range(-2, 13, 2))  # its slabs run from z = -3 to 13
BOX_VOLUME, BOX_MEAN = 20 * 14 * 16 / 1000, slope(6, -5, 5)


def structure_set(*named, kind="CLOSED_PLANAR", frame=FRAME):
    """From pairs of a name and a list of (height, outline). By default, BOX as the GTV."""
    dataset = _file(uid.RTStructureSetStorage, StructureSetROISequence=[], ROIContourSequence=[])
    for number, (name, outlines) in enumerate(named or [("GTV", BOX)], 1):
        contours = []
        for z, outline in outlines:
            data = np.column_stack([outline, np.broadcast_to(z, len(outline))]).round(4)
            contours.append(item(ContourGeometricType=kind, ContourData=data.ravel().tolist()))
        dataset.StructureSetROISequence.append(
            item(ROINumber=number, ROIName=name, ReferencedFrameOfReferenceUID=frame)
        )
        # In the opposite order, since only the numbers tie the two sequences together.
        dataset.ROIContourSequence.insert(
            0, item(ReferencedROINumber=number, ContourSequence=contours)
        )
    return dataset


def beam_list(beams):
    return [item(ReferencedBeamNumber=beam) for beam in beams]


def plan(structures, groups=((30, (1, 2)),), prescriptions=(("SITE", 60),)):
    """Each group is a number of fractions and the numbers of its beams."""
    return _file(
        uid.RTPlanStorage,
        RTPlanLabel=PATIENT,
        DoseReferenceSequence=[
            item(
                DoseReferenceStructureType=kind,
                DoseReferenceType="TARGET",
                TargetPrescriptionDose=total,
            )
            for kind, total in prescriptions
        ],
        FractionGroupSequence=[
            item(
                FractionGroupNumber=number,
                NumberOfFractionsPlanned=fractions,
                ReferencedBeamSequence=beam_list(beams),
            )
            for number, (fractions, beams) in enumerate(groups, 1)
        ],
        ReferencedStructureSetSequence=link(structures),
    )


def implant(structures, kind="HDR", fractions=5, setups=(7,), point=None, **tags):
    """A plan of brachytherapy, with the dose that each application setup gives in a fraction."""
    dataset = plan(structures, groups=[(fractions, ())], prescriptions=())
    dataset.FractionGroupSequence[0].ReferencedBrachyApplicationSetupSequence = [
        item(
            ReferencedBrachyApplicationSetupNumber=number,
            BrachyApplicationSetupDose=each,
            BrachyApplicationSetupDoseSpecificationPoint=point,
        )
        for number, each in enumerate(setups, 1)
    ]
    dataset.update({"BrachyTreatmentType": kind, **tags})
    return dataset


def dose(
    plan=None,
    field=slope,
    times=1,
    *,
    group=1,
    beams=(),
    orientation=ORIENTATIONS["head first, supine"],
    offsets=range(0, 61, 3),
    spacing=(2, 2.5),
    step=1e-7,
    **tags,
):
    """``times`` the field, on a grid of 31 rows and 25 columns that is centred on the origin."""
    along_row, down_column = np.reshape(orientation, (2, 3)).astype(float)
    normal = np.cross(along_row, down_column)
    corner = -15 * spacing[0] * down_column - 12 * spacing[1] * along_row - offsets[-1] / 2 * normal
    frame, row, column = np.meshgrid(offsets, range(31), range(25), indexing="ij")
    steps = np.stack([frame, spacing[0] * row, spacing[1] * column], axis=-1)
    x, y, z = np.moveaxis(corner + steps @ [normal, down_column, along_row], -1, 0)
    dataset = _file(
        uid.RTDoseStorage,
        FrameOfReferenceUID=FRAME,
        ImagePositionPatient=corner.round(4).tolist(),
        ImageOrientationPatient=list(orientation),
        GridFrameOffsetVector=list(offsets),
        PixelSpacing=list(spacing),
        NumberOfFrames=len(offsets),
        Rows=31,
        Columns=25,
        SamplesPerPixel=1,
        PhotometricInterpretation="MONOCHROME2",
        BitsAllocated=32,
        BitsStored=32,
        HighBit=31,
        PixelRepresentation=0,
        DoseUnits="GY",
        DoseType="PHYSICAL",
        DoseSummationType="BEAM" if beams else "PLAN",
        DoseGridScaling=step,
        PixelData=np.round(times * field(x, y, z) / step).astype("<u4").tobytes(),
    )
    if plan is not None:
        part = item(ReferencedFractionGroupNumber=group, ReferencedBeamSequence=beam_list(beams))
        dataset.ReferencedRTPlanSequence = link(plan, ReferencedFractionGroupSequence=[part])
    dataset.update(tags)
    return dataset


def image():
    return _file(uid.CTImageStorage, BitsAllocated=16, PixelData=bytes(2000))


def save(folder, *datasets, syntax=uid.ImplicitVRLittleEndian):
    """Returns the files' paths. With no ``syntax``, they have no preamble or header."""
    folder.mkdir(exist_ok=True)
    paths = []
    for dataset in datasets:
        paths.append(folder / f"{PATIENT}{len(list(folder.iterdir()))}")
        if syntax:
            dataset.file_meta = FileMetaDataset(item(TransferSyntaxUID=syntax))
            dataset.save_as(paths[-1], enforce_file_format=True)
        else:
            dataset.save_as(paths[-1], implicit_vr=True, little_endian=True)
    return paths
