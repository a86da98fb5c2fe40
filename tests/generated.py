"""The files that are made from the code. scripts/generate writes them."""

import json
from dataclasses import asdict
from pathlib import Path

from dampflow.design.codes import CODES
from dampflow.pipeline.tables import schemas as table_schemas
from dampflow.pipeline.tables.columns import COLUMNS, OWN_COLUMNS
from dampflow.report.words import catalogue
from dampflow.study.keys import study as keys

PROJECT = Path(__file__).parents[1]
INTRODUCTION = """# Result tables

<!-- Written by scripts/generate from pipeline/tables/schemas.py and columns.py. -->

Each table is in `<results>/<name>/tables/` as parquet and CSV. Units are SI, and ratios are plain numbers (0.02,
not 2%). A table with no rows is not written, and a column that does not apply to a study is empty.

The parquet metadata holds the format's version as `dampflow_format`; it is 1. A CSV file is UTF-8, with a
byte-order mark if it is not plain ASCII. In CSV alone, text that starts with `=`, `+`, `-` or `@` gets a leading
apostrophe, so that a spreadsheet does not run it. `workflow/schemas/tables.json` gives the types.
"""


def tables_page():
    tables = [
        f"| `{name}` | {row} | {', '.join(columns.split())} |" for name, (row, columns) in table_schemas.TABLES.items()
    ]
    labelled = {f"`{name}`": column for name, column in COLUMNS.items()}
    labelled |= {f"`{name}` in `{table}`": column for (table, name), column in OWN_COLUMNS.items()}
    order = sorted(labelled, key=lambda label: label.replace("`", ""))
    columns = [f"| {label} | {labelled[label].unit} | {labelled[label].meaning} |" for label in order]
    head = ["## Tables", "", "| Table | One row | Columns |", "|---|---|---|"]
    middle = ["", "## Columns", "", "| Column | Unit | Meaning |", "|---|---|---|"]
    return "\n".join([INTRODUCTION, *head, *tables, *middle, *columns]) + "\n"


def checks_page():
    """The page as it is, with its last table written anew."""
    text, mark, _ = (PROJECT / "docs/checks.md").read_text(encoding="utf-8").partition("basis.toml. -->\n")
    values = {name: value for code in CODES.values() for name, value in asdict(code.rules).items() if value}
    values |= {"short_stroke_factor": 1.5, "energy_ratio_factor": 0.9}
    rows = [
        f"| {clause['rule'][0].format(**values)} | {clause['source']} | {clause['standing'].capitalize()} |"
        for clause in catalogue("clauses")
    ]
    return "\n".join([text + mark, "| Rule | Source | Standing |", "|---|---|---|", *rows]) + "\n"


def generated():
    schemas = {"study": keys.json_schema(), "tables": table_schemas.json_schema()}
    files = {
        f"workflow/schemas/{name}.json": json.dumps(schema, ensure_ascii=False, indent=1) + "\n"
        for name, schema in schemas.items()
    }
    return files | {"docs/tables.md": tables_page(), "docs/checks.md": checks_page()}


if __name__ == "__main__":
    for name, text in generated().items():
        (PROJECT / name).write_text(text, encoding="utf-8")
