"""JSON that a person can read too: a line for each member of each top-level value."""

import json
import re
from collections.abc import Mapping

# Indenting all the way down would be several times slower, and give a line to every token.
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def as_json(data: Mapping[str, object]) -> str:
    members = ",\n".join(f"  {_encode(key)}: {_spread(value)}" for key, value in data.items())
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", "{\n" + members + "\n}\n")


def _spread(value: object) -> str:
    if isinstance(value, dict) and value:
        lines = (f"    {_encode(key)}: {_encode(member)}" for key, member in value.items())
        return "{\n" + ",\n".join(lines) + "\n  }"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(f"    {_encode(member)}" for member in value) + "\n  ]"
    return _encode(value)
