"""Reads the RT files in a folder, and keeps what pydicom says of them from being shown."""

import filecmp
import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from pydicom import Dataset, dcmread, uid
from pydicom.dataelem import RawDataElement
from pydicom.filereader import read_partial
from pydicom.tag import Tag

from ..cells import Array
from .detect import is_dicom

DOSE, STRUCTURES, PLAN = "RT Dose", "RT Structure Set", "RT Plan"
UNKNOWN = "too damaged to tell"
KINDS = {
    uid.RTDoseStorage: DOSE,
    uid.RTStructureSetStorage: STRUCTURES,
    uid.RTPlanStorage: PLAN,
    uid.RTIonPlanStorage: PLAN,
}
SHORTEST_FILE = 256  # bytes; any less may have lost the tag that says what it is
UNDEFINED_LENGTH = 0xFFFFFFFF
CLASS_TAG = Tag("SOPClassUID")

Found = dict[str, list[Dataset]]  # by kind

_ONE_AT_A_TIME = threading.Lock()  # warning filters and log levels are shared by all threads


class Refusal(ValueError):
    """An error in our own words, which are safe to show."""


@contextmanager
def discreetly() -> Iterator[None]:
    """pydicom's warnings, log and errors quote tags and file names, so none is let out."""
    log = logging.getLogger("pydicom")
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pydicom")
        level = log.level
        log.setLevel(logging.CRITICAL + 1)
        try:
            yield
        except Refusal as refusal:
            raise ValueError(str(refusal)) from None
        except PermissionError:
            raise ValueError("there is no permission to read the DICOM files") from None
        except MemoryError:
            raise
        except Exception as error:
            raise ValueError(
                f"a DICOM file is damaged or cut off ({type(error).__name__}); export it again"
            ) from None
        finally:
            log.setLevel(level)


def read_all(path: Path) -> tuple[Found, Dataset | None]:
    """The RT files in a folder or beside a file, and that RT Dose. Its grid stays on the disk."""
    if path.is_dir():
        paths = _kinds(sorted(path.iterdir()))
        if not {DOSE, STRUCTURES} <= set(paths.values()):  # some exports keep each series apart
            paths = _kinds(sorted(path.rglob("*")))
    else:
        paths = _kinds([path, *sorted(path.parent.iterdir())])
        if paths.get(path) not in (DOSE, UNKNOWN):
            raise Refusal(f"the DICOM file is not an {DOSE}; give that, or its folder")
    complete = {DOSE, STRUCTURES, PLAN} <= set(paths.values()) and paths.get(path) != UNKNOWN
    if UNKNOWN in paths.values() and not complete:
        raise Refusal("a DICOM file is cut off or damaged near its start; export the plan again")
    datasets: dict[Path, Dataset] = {}
    found: Found = {DOSE: [], STRUCTURES: [], PLAN: []}
    for file, kind in paths.items():
        is_copy = any(filecmp.cmp(file, other, shallow=False) for other in datasets)
        if kind in found and not is_copy:
            datasets[file] = _read(file, kind)
            found[kind].append(datasets[file])
    return found, datasets.get(path)


def _kinds(paths: list[Path]) -> dict[Path, str]:
    return {path: kind for path in paths if path.is_file() and (kind := _kind(path))}


def _kind(path: Path) -> str | None:
    """Only the first few tags are read, so that images cost next to nothing."""
    if not is_dicom(path):
        return None
    if path.stat().st_size < SHORTEST_FILE:
        return UNKNOWN
    try:
        with path.open("rb") as file:
            start = read_partial(file, lambda tag, *_: tag > CLASS_TAG, force=True)
        stated = start.file_meta.get("MediaStorageSOPClassUID"), start.get("SOPClassUID")
        return KINDS.get(stated[0]) or KINDS.get(stated[1])
    except Exception:
        return UNKNOWN


def _read(path: Path, kind: str) -> Dataset:
    cut_off = Refusal(f"an {kind} file is cut off or damaged; export it again")
    try:
        dataset = dcmread(path, defer_size=100_000, force=True)
    except Exception:
        raise cut_off from None
    if not dataset:
        raise cut_off
    # pydicom reads a short file without complaint, so see that its last tag ends where it does.
    last: Any = dataset.get_item(max(dataset.keys()), keep_deferred=True)
    deflated = dataset.file_meta.get("TransferSyntaxUID") == uid.DeflatedExplicitVRLittleEndian
    measurable = isinstance(last, RawDataElement) and last.length != UNDEFINED_LENGTH
    if measurable and not deflated and last.value_tell + last.length != path.stat().st_size:
        raise cut_off
    # A cut between two tags shows only in what is missing. Some doses hold just histograms.
    if kind == DOSE:
        whole = "PixelData" in dataset or ("DVHSequence" in dataset and not dataset.get("Rows"))
    elif kind == STRUCTURES:
        whole = "ROIContourSequence" in dataset
    else:
        whole = last.tag >= Tag("RTPlanLabel")
    if not whole:
        raise cut_off
    return dataset


def numbers(dataset: Dataset, keyword: str, count: int | None = None) -> Array:
    """The values of a decimal tag that must be there."""
    value: Any = dataset.get_item(keyword).value if keyword in dataset else None
    if isinstance(value, bytes):  # pydicom takes seconds to convert the contours of a body
        value = value.strip(b"\0 ").split(b"\\")
    try:
        values = np.array(value, float, ndmin=1)
    except ValueError:
        values = np.array([np.nan])
    if not np.isfinite(values).all() or count not in (None, len(values)):
        raise Refusal(f"a DICOM file has no valid {keyword}; export it again")
    return values


def is_blank(dose: Dataset) -> bool:
    """Whether a grid is all zeros. It is read afresh, so that it does not stay in memory."""
    return not np.frombuffer(dcmread(str(dose.filename), force=True).PixelData, np.uint8).any()


def referenced(dataset: Dataset, sequence: str) -> set[str]:
    """The identifiers of the files that a sequence refers to."""
    return {item.get("ReferencedSOPInstanceUID") for item in dataset.get(sequence, [])} - {None, ""}
