"""The papers' main tables, computed again and printed beside their figures, which paper_figures.csv holds."""

import argparse
import csv
from pathlib import Path

from harness import print_header, print_row, short_name, stable_set_problem

# isort: split
import bnbstab

PALEY = (
    'Gaar and Pucher, "The exact subgraph hierarchy and its local variant for the stable set problem for Paley graphs"'
)
QUADRATIC = 'Pucher and Rendl, "Stable-set and coloring bounds based on 0-1 quadratic optimization"'
PRACTICAL = 'Pucher and Rendl, "Practical Experience with Stable Set and Coloring Relaxations"'
LONGEST_ROW, LONGEST_TABLE = 20, 500  # seconds
TABLES = {
    "paley-hierarchy": f"{PALEY}, Table 1",
    "paley-local": f"{PALEY}, Table 2",
    "versions": 'Gaar, "On different versions of the exact subgraph hierarchy for the stable set problem", Table 5',
    "quadratic": f"{QUADRATIC}, Table 2",
    "quadratic-colouring": f"{QUADRATIC}, Table 4 (lower bounds on χ)",
    "practical": f"{PRACTICAL}, Tables 1 and 2",
    "practical-colouring": f"{PRACTICAL}, Tables 9 and 10 (lower bounds on χ)",
    "lift-and-project": 'Battista, Rossi and Smriglio, "Application of the Lovász-Schrijver Operator to Compact Stable '
    'Set Integer Programs", Table 3 (per cent above α: their mean over other draws, and one draw here)',
}


def find_graph(name: str, files: dict[str, Path]) -> bnbstab.Graph | None:
    """A name with spaces is a command of `bnbstab generate`."""
    family, *parameters = name.split()
    if parameters:
        return bnbstab.generate.from_words(family, parameters)
    return stable_set_problem(files[name.lower()]).unweighted() if name.lower() in files else None


def reproduce(table: str, rows: list[dict[str, str]], files: dict[str, Path], time_limit: float) -> None:
    print(f"\n{TABLES[table]}\n")
    print_header("Graph", "Bound", "Paper", "bnbstab", "Paper, seconds", "bnbstab, seconds")
    compute = bnbstab.chromatic_bound if table.endswith("colouring") else bnbstab.bound
    missing = set()
    for row in rows:
        if (graph := find_graph(row["graph"], files)) is None:
            missing.add(row["graph"])
            continue
        result = compute(graph, row["bound"], time_limit=time_limit)
        value = 100 * (result.value / bnbstab.alpha(graph) - 1) if table == "lift-and-project" else result.value
        seconds = f"{result.seconds:.1f}{'' if result.converged else ' (limit)'}"
        print_row(row["graph"], row["bound"], row["figure"], f"{value:.4f}", row["seconds"] or "-", seconds)
    if missing:
        print(f"\nNo file for: {', '.join(sorted(missing))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="searched for benchmark files; .clq is complemented")
    parser.add_argument("--table", choices=TABLES, action="append", help="all of them by default")
    parser.add_argument("--time-limit", type=float, help="for each bound; by default a table takes under ten minutes")
    options = parser.parse_args()
    if options.folder and not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    paths = sorted(options.folder.rglob("*"), reverse=True) if options.folder else []
    files = {short_name(path).lower(): path for path in paths if path.is_file()}
    with open(Path(__file__).with_name("paper_figures.csv"), newline="") as file:
        rows = list(csv.DictReader(file))
    for table in options.table or TABLES:
        own_rows = [row for row in rows if row["table"] == table]
        reproduce(table, own_rows, files, options.time_limit or min(LONGEST_ROW, LONGEST_TABLE / len(own_rows)))


if __name__ == "__main__":
    main()
