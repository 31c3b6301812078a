"""The pairs of schools that are worth comparing, in a number that grows only as fast as the lists."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from sampling.designs.schools.likeness import parse_name
from sampling.designs.schools.spelling import city_key, id_key, parse_address, phone_key, state_key, zip_key

Rows = NDArray[np.intp]

EARTH_RADIUS_KM = 6371.0
# A key that more schools than this share in both lists says little, and its pairs grow as the square.
LARGEST_BLOCK = 8
NEIGHBOURS, NEIGHBOURHOOD_KM = 3, 0.3
BLOCKS = (
    ("id",),
    ("phone",),
    ("phone", "name_text"),
    ("number", "zip"),
    ("number", "road"),
    ("street", "zip"),
    ("street", "city"),
    ("street", "name_text"),
    ("box", "zip"),
    ("box", "city"),
    ("name_text",),
    ("name_text", "state"),
    ("name_text", "zip"),
    ("name_text", "city"),
    ("core", "state"),
    ("core", "city"),
    ("first_word", "zip"),
    ("first_word", "city"),
)


def _each(values: pd.Series, respell: Callable[[str], Any]) -> pd.Series:
    texts = values.tolist()
    spelled = {text: respell(text) for text in set(texts)}
    return pd.Series([spelled[text] for text in texts], dtype=object)


def standardise(schools: pd.DataFrame) -> pd.DataFrame:
    """The rows in one spelling. `name` and `address` are parsed, and text becomes codes, -1 where missing."""
    names, addresses = _each(schools["name"], parse_name), _each(schools["address"], parse_address)
    texts = {
        "id": _each(schools["school_id"], id_key),
        "phone": _each(schools["phone"], phone_key),
        "zip": _each(schools["zip"], zip_key),
        "city": _each(schools["city"], city_key),
        "state": _each(schools["state"], state_key),
        "sector": _each(schools["sector"], lambda sector: sector.strip().casefold()),
        "name_text": [name.text for name in names],
        "core": [name.core for name in names],
        "first_word": [name.text.partition(" ")[0] for name in names],
        "street": [address.street for address in addresses],
        "number": [address.number for address in addresses],
        "road": [address.road for address in addresses],
        "box": [address.box for address in addresses],
    }
    codes = {column: _codes(np.array(values, dtype=object)) for column, values in texts.items()}
    return pd.DataFrame({"name": names, "address": addresses, **codes, **_points(schools)})


def _codes(texts: NDArray[np.object_]) -> Rows:
    return np.where(texts == "", -1, pd.factorize(texts)[0])


def _points(schools: pd.DataFrame) -> dict[str, NDArray[np.float64]]:
    degrees = schools[["latitude", "longitude"]].to_numpy(dtype=float)
    # Lists write 0, 0 for a school that could not be placed.
    placed = (np.abs(degrees) <= (90, 360)).all(axis=1) & (degrees != 0).any(axis=1)
    latitude, longitude = np.radians(np.where(placed[:, None], degrees, np.nan)).T
    ring = EARTH_RADIUS_KM * np.cos(latitude)
    return {
        "x": ring * np.cos(longitude),
        "y": ring * np.sin(longitude),
        "z": EARTH_RADIUS_KM * np.sin(latitude),
    }


def candidate_pairs(known: pd.DataFrame, new: pd.DataFrame, use_ids: bool) -> tuple[Rows, Rows]:
    blocks = [_sharing(known, new, list(key)) for key in BLOCKS if use_ids or "id" not in key]
    found = [left * len(new) + right for left, right in (*blocks, *_neighbours(known, new))]
    left, right = np.divmod(np.unique(np.concatenate(found)), len(new))
    sector, other_sector = known["sector"].to_numpy()[left], new["sector"].to_numpy()[right]
    allowed = (sector == other_sector) | (sector < 0) | (other_sector < 0)
    return left[allowed], right[allowed]


def _sharing(known: pd.DataFrame, new: pd.DataFrame, key: list[str]) -> tuple[Rows, Rows]:
    left, right = (_blocks(schools[key].to_numpy()) for schools in (known, new))
    sizes = pd.concat([left["block"].value_counts(), right["block"].value_counts()], axis=1, join="inner")
    small = sizes.index[sizes.min(axis=1) <= LARGEST_BLOCK]
    pairs = left[left["block"].isin(small)].merge(right, on="block")
    return pairs["row_x"].to_numpy(), pairs["row_y"].to_numpy()


def _blocks(codes: Rows) -> pd.DataFrame:
    rows = np.flatnonzero((codes >= 0).all(axis=1))
    return pd.DataFrame({"row": rows, "block": codes[rows, 0].astype(np.int64) << 32 | codes[rows, -1]})


def _neighbours(known: pd.DataFrame, new: pd.DataFrame) -> Iterator[tuple[Rows, Rows]]:
    # A tree cannot divide rows at one point, so searching many of them takes quadratic time.
    left, right = (
        schools[["x", "y", "z"]].reset_index(drop=True).dropna().groupby(["x", "y", "z"]).head(NEIGHBOURS)
        for schools in (known, new)
    )
    if len(left) and len(right):
        tree = KDTree(left.to_numpy())
        distances, nearest = tree.query(right.to_numpy(), k=NEIGHBOURS, distance_upper_bound=NEIGHBOURHOOD_KM)
        found = np.isfinite(distances)
        yield left.index.to_numpy()[nearest[found]], right.index.to_numpy()[np.nonzero(found)[0]]
