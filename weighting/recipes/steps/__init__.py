"""The steps of a recipe. A new one is a file here and a line below."""

from pkgutil import resolve_name

from weighting.recipes.model import Step

# The name that recipes use, and the file and class that it stands for.
_PLACES = {
    "base_weights": "base_weights:BaseWeights",
    "unknown_eligibility": "unknown_eligibility:UnknownEligibility",
    "subset": "subset:Subset",
    "nonresponse": "nonresponse:Nonresponse",
    "casro": "casro:Casro",
    "propensity_classes": "propensity_classes:PropensityClasses",
    "student_nonresponse": "student_nonresponse:StudentNonresponse",
    "school_nonresponse": "school_nonresponse:SchoolNonresponse",
    "phone_lines": "household:PhoneLines",
    "adults": "household:Adults",
    "poststratify": "calibrate:Poststratify",
    "calibrate": "calibrate:Calibrate",
    "trim": "trim:TrimStep",
    "combine": "combine:Combine",
    "dual_frame": "dual_frame:DualFrameCalibration",
    "undated_deaths": "undated_deaths:UndatedDeaths",
}

STEPS: dict[str, type[Step]] = {name: resolve_name(f"{__name__}.{place}") for name, place in _PLACES.items()}
