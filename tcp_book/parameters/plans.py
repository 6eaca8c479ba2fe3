"""Dose histograms, as their numbers, so that no output depends on a file."""

import os
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

import tcp_core as tc
from tcp_core._checks import MAX_DOSE, Array
from tcp_files.dvh import read_bins

from . import numbers, yaml_text
from .doubts import reading, warn

MAX_BINS = 50_000  # more are pooled, since every notebook holds them as text
MAX_TYPED_BINS = 10**7
MAX_NAME = 200
MAX_VOLUME = 1e12  # cm³

Plan = dict[str, Any]


def structure(name: str, value: Any) -> str | None:
    # Papermill turns the name 70 into a number.
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise TypeError(f"{name} must be one name, got {reprlib.repr(value)}; put it in quotes")
    text = "".join(filter(str.isprintable, " ".join(str(value).split())))
    if len(text) > MAX_NAME:
        raise ValueError(f"{name} may have at most {MAX_NAME} characters, got {len(text)}")
    return text or None


def target(name: str, value: Any, structure: str | None = None) -> Plan:
    """The tumour's histogram. One from a file has its ``course`` too, for `derived` to take."""
    value = yaml_text.inline(name, value)
    if not isinstance(value, str | os.PathLike):
        return _histogram(name, value)
    with reading(name, value) as path:
        bins = read_bins(path, structure)
    for doubt in [*bins.doubts, *bins.cold_doubts]:
        warn(name, doubt, file=path)
    read = tc.DVH(bins.doses, bins.volumes, bins.volume, prescription=bins.prescription)
    return _histogram(name, read) | {"course": (bins.fractions, bins.days, bins.no_course)}


def organ(name: str, value: Any, dvh: Any = None) -> Plan:
    """A normal tissue's histogram and ``name``. A name alone is looked up in the file ``dvh``."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = yaml_text.inline(name, value)
    if isinstance(value, Mapping):
        columns = dict(value)
        label = structure(name, columns.pop("name", name))
        return {"name": label} | _histogram(name, columns)
    if isinstance(value, tc.DVH):
        return {"name": name} | _histogram(name, value)
    label, dvh = structure(name, value), yaml_text.inline("dvh", dvh)
    if numbers.is_unset(dvh) or not isinstance(dvh, str | os.PathLike):
        raise ValueError(f"{name} needs dvh, the file to take it from")
    with reading(name, dvh) as path:
        bins = read_bins(path, label)
    for doubt in bins.doubts:
        warn(name, doubt, file=path)
    return {"name": label} | _histogram(name, tc.DVH(bins.doses, bins.volumes, bins.volume))


def _histogram(name: str, value: Any) -> Plan:
    optional = ("volume", "prescription")
    if isinstance(value, tc.DVH):
        stated = {key: getattr(value, key) for key in optional}
        doses, volumes = value.doses, value.shares
    elif isinstance(value, Mapping) and value.keys() - {*optional} == {"doses", "volumes"}:
        stated = {key: value.get(key) for key in optional}
        doses = np.array(numbers.several(f"{name} doses", value["doses"], MAX_DOSE, MAX_TYPED_BINS))
        volumes = np.array(
            numbers.several(f"{name} volumes", value["volumes"], MAX_VOLUME, MAX_TYPED_BINS)
        )
    else:
        raise TypeError(
            f"{name} must be a file name, or lists named doses and volumes; "
            f"got {reprlib.repr(value)}"
        )
    if len(doses) != len(volumes):
        raise ValueError(
            f"{name} must have as many volumes as doses, got {len(volumes)} and {len(doses)}"
        )
    if not (doses * volumes).any():
        raise ValueError(f"{name} must give some dose to some volume")
    if len(doses) > MAX_BINS:
        doses, volumes = _pooled(doses[volumes > 0], volumes[volumes > 0])
    plan = {"doses": doses.tolist(), "volumes": volumes.tolist(), "volume": None}
    for key, number in stated.items():
        if not numbers.is_unset(number) and (
            number := numbers.real(f"{name} {key}", number, 0, 1e12)
        ):
            plan[key] = number
    return plan


def _pooled(doses: Array, volumes: Array) -> tuple[Array, Array]:
    """At most MAX_BINS bins that give the same TCP.

    Each narrow band of doses becomes two bins with its volume, mean, variance and skew. This is
    two-point Gaussian quadrature, whose error falls as the fourth power of the band's width.
    """
    edges = np.linspace(doses.min(), doses.max(), MAX_BINS // 2 + 1)
    _, band = np.unique(np.searchsorted(edges[1:-1], doses), return_inverse=True)
    volume = np.bincount(band, volumes)
    mean = np.bincount(band, volumes * doses) / volume
    variance = np.bincount(band, volumes * (doses - mean[band]) ** 2) / volume
    third_moment = np.bincount(band, volumes * (doses - mean[band]) ** 3) / volume

    varies = variance > 0
    shift = np.divide(third_moment, 2 * variance, out=np.zeros(len(volume)), where=varies)
    half_gap = np.sqrt(variance + shift**2)
    lean = np.divide(shift, half_gap, out=np.ones(len(volume)), where=varies)
    pairs = np.column_stack([mean + shift - half_gap, mean + shift + half_gap]).ravel()
    weights = np.column_stack([volume * (1 + lean) / 2, volume * (1 - lean) / 2]).ravel()
    return pairs[weights > 0].clip(doses.min(), doses.max()), weights[weights > 0]
