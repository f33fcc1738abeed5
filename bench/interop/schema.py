"""Validates a MathOptFormat model, from standard input, against the format's published schema.

    schema.py SCHEMA

SCHEMA is the file schemas/mof.1.schema.json of the repository jump-dev/MathOptFormat.
"""

import json
import sys
from pathlib import Path

import jsonschema


def main(schema: Path) -> int:
    document = json.load(sys.stdin)
    validator = jsonschema.Draft7Validator(json.loads(schema.read_text()))
    failures = [f"{error.json_path}: {error.message:.300}" for error in validator.iter_errors(document)]
    sets = sorted({constraint["set"]["type"] for constraint in document["constraints"]})
    print(f"Held {len(document['constraints'])} constraints against the schema, in the sets {', '.join(sets)}.")
    print("\n".join(failures) or "No failures.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
