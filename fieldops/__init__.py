"""Studies, cases, the ledger, rates, freezes, jobs and access.

The public Python API is what `__all__` lists in `fieldops.errors`, `sampling.methods` and
`weighting.methods`. Every other name in the six packages is private, and may move.
"""

__version__ = "0.1.0"
