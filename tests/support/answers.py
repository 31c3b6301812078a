import pytest


def nearly(answer):
    """Equal to any answer of the same shape whose numbers differ only by rounding."""
    if isinstance(answer, dict):
        return {key: nearly(value) for key, value in answer.items()}
    if isinstance(answer, list):
        return list(map(nearly, answer))
    return pytest.approx(answer, rel=1e-7) if isinstance(answer, float) else answer
