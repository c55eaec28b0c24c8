"""What a field or a parameter is in results that were stored before it existed."""

import json
from pathlib import Path
from typing import Any

# The tests write this file from the program's own declarations.
_NEUTRAL = json.loads(Path(__file__).with_name("neutral_values.json").read_text(encoding="utf-8"))


def neutral_values(kind: str, has_sectors: bool) -> dict[str, Any]:
    """By name, for one model's "parameters", or for its variables "by country" or "by sector"."""
    return dict(_NEUTRAL["with sectors" if has_sectors else "one sector"].get(kind, {}))
