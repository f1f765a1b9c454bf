"""The command line's grammar and help."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from bnbstab._version import __version__
from bnbstab.errors import OptionError
from bnbstab.options import READING, SOLUTION_FORMATS, Option, options_of

_OVERVIEW = """\
bnbstab solve graph.col                         a maximum independent set
bnbstab solve C125.9.clq --clique               a maximum clique
bnbstab solve graph.gr --cover                  a minimum vertex cover
bnbstab solve graph.col --target 30             is there a set of 30?
bnbstab solve graph.col --certificate proof.gz  with a proof
bnbstab verify graph.col proof.gz               check that proof
bnbstab bound graph.col --bound clique-cycle    an upper bound alone
bnbstab colour graph.col                        a colouring with the fewest colours
bnbstab solve --help                            every option of a command"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise OptionError(f"{message}; see `{self.prog} --help`")


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    options, unknown = build_parser().parse_known_args(arguments)
    if isinstance(getattr(options, "graph", None), list):  # argparse takes only the files before the first flag
        while unknown and (unknown[0] == "-" or not unknown[0].startswith("-")):
            options.graph.append(unknown.pop(0))
    if unknown:
        options.parser.error(f"unrecognized arguments: {' '.join(unknown)}{_suggestion(unknown[0], options.parser)}")
    return options


def _suggestion(flag: str, parser: argparse.ArgumentParser) -> str:
    import difflib

    flags = re.findall(r"--[a-z-]+", parser.format_help())
    close = difflib.get_close_matches(flag.partition("=")[0], flags, n=1, cutoff=0.7)
    return f" (did you mean {close[0]}?)" if close else ""


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="bnbstab", **_help("Find maximum independent (stable) sets exactly, and prove them.", _OVERVIEW)
    )
    parser.add_argument("--version", action="version", version=f"bnbstab {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True, title="commands")

    def command(name: str, summary: str, *examples: str, aliases: Sequence[str] = ()) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        added: argparse.ArgumentParser = commands.add_parser(
            name, aliases=aliases, help=summary, **_help(description, "\n".join(examples))
        )
        added.set_defaults(parser=added, command=name)
        return added

    _solve(
        command(
            "solve",
            "find a maximum independent set, and prove it optimal",
            "bnbstab solve graph.col --time-limit 60 --output best.sol",
            "bnbstab solve graph.col --bound esh:k=6 --json",
            "bnbstab solve hard.clq --complement --checkpoint hard.checkpoint",
            "bnbstab solve related.kin0 --columns IID1,IID2 --include ann,bob",
            "bnbstab solve sightings.csv --radius 5 --metric haversine --output kept.csv",
            "bnbstab solve correlations.csv --above 0.8 --absolute",
            "bnbstab solve queens.col --all",
            "nauty-geng 8 | bnbstab solve - --json",
        )
    )
    _colour(
        command(
            "colour",
            "colour a graph with the fewest colours, and prove it optimal",
            "bnbstab colour graph.col --time-limit 60 --output colours.csv",
            "bnbstab colour graph.col --target 4                are four colours enough?",
            "bnbstab colour graph.col --complement              a smallest cover by cliques",
            aliases=["color"],
        )
    )
    bound = command(
        "bound",
        "compute an upper bound on the stability number",
        "bnbstab bound graph.col --bound theta --tolerance 1e-7",
        "bnbstab bound graph.col --bound lesh:k=6 --time-limit 30",
        "bnbstab bound a.col b.col --bound theta --bound lasserre:size=500 --latex table.tex",
    )
    _bounding(bound, "bound")
    _bounding(
        command(
            "chromatic", "compute a lower bound on the chromatic number", "bnbstab chromatic graph.col --bound szegedy"
        ),
        "chromatic",
    )
    _compare(
        command(
            "compare",
            "solve graphs with several bounds and tabulate the trees",
            "bnbstab compare a.col b.col --bound theta --bound clique --time-limit 60 --plot trees.png",
        )
    )
    verify = command(
        "verify",
        "check a certificate or a solution in exact arithmetic",
        "bnbstab verify graph.col proof.gz",
        "bnbstab verify C125.9.clq proof.gz --complement",
        "bnbstab verify graph.col best.sol",
    )
    _verify(verify)
    _generate(
        command(
            "generate",
            "write a graph of a known family as DIMACS",
            "bnbstab generate                      lists the families",
            "bnbstab generate paley 61 --output paley61.col",
            "bnbstab generate torus 7 7 7 | bnbstab solve -",
        )
    )
    command("bounds", "list every bound with its options", "bnbstab bounds")
    return parser


def _help(description: str, examples: str) -> dict[str, Any]:
    return {
        "description": description,
        "epilog": "examples:\n" + "\n".join(f"  {line}" for line in examples.splitlines()),
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,  # an abbreviation that works today could clash with tomorrow's flag
    }


def _flags(parser: argparse.ArgumentParser, command: str, groups: dict[str, Any]) -> None:
    """The command's flags from the table of options, each in its group. A value is stored under its keyword."""
    for name, option in options_of(command).items():
        _flag(next((group for names, group in groups.items() if name in names.split()), parser), name, option)


def _flag(group: Any, name: str, option: Option) -> None:
    if option.flag is None:
        return
    how: dict[str, Any] = {"dest": name, "default": option.default, "help": option.help}
    if name == "header":
        how["action"] = argparse.BooleanOptionalAction
    elif option.default is True:
        how |= {"action": "store_false", "help": f"do not {option.help}"}
    elif option.default is False:
        how["action"] = "store_true"
    else:
        how["metavar"] = option.flag.split()[-1]
        how |= {"action": "append"} if option.parse is list else {"type": option.parse or str}
        how["help"] += "" if option.default is None else f" (default: {option.default})"
    if name == "weight":  # so that it shows whether the default name was asked for
        how["default"] = None
    group.add_argument(*(word for word in option.flag.split() if word.startswith("--")), **how)


def _graph_input(parser: argparse.ArgumentParser, nargs: str | None = None) -> dict[str, Any]:
    parser.add_argument("graph", metavar="GRAPH", nargs=nargs, help="a graph file, or - for standard input")
    group = parser.add_argument_group("input and output")
    group.add_argument("--unweighted", action="store_true", help="ignore the file's vertex weights")
    group.add_argument("--json", action="store_true", help="print the result as JSON")
    group.add_argument("--quiet", action="store_true", help="print no log, only warnings and the result")
    return {"complement weight": group, " ".join(READING): parser.add_argument_group("how to read a table")}


def _verify(parser: argparse.ArgumentParser) -> None:
    groups = _graph_input(parser)
    parser.add_argument("certificate", metavar="FILE", help="as written by --certificate or by --output")
    parser.add_argument("--checker", default="compiled", metavar="NAME", help="compiled (default), or python")
    question = parser.add_argument_group("the question", "Give these as `solve` had them.")
    question.add_argument("--colouring", "--coloring", action="store_true", help="the file is from `colour`")
    _flags(parser, "verify", groups | {"cover include exclude": question})


def _solve(parser: argparse.ArgumentParser) -> None:
    groups = _graph_input(parser, nargs="+")
    question, files = parser.add_argument_group("the question"), parser.add_argument_group("files to write")
    groups |= {
        "cover include exclude target gap start pool": question,
        "certificate checkpoint checkpoint_every": files,
    }
    _flags(parser, "solve", groups)
    question.add_argument("--all", action="store_true", help="list every best set, or maximal set that reaches W")
    question.add_argument("--max-sets", type=int, metavar="N", help="as --all, but stop after N sets")
    question.add_argument(
        "--count",
        type=int,
        nargs="?",
        const=1,
        metavar="LEVELS",
        help="count the sets of the best weights (default: 1)",
    )
    parser.add_argument("--statistics", action="store_true", help="also print what each method cost and achieved")
    files.add_argument(
        "--output", metavar="FILE", help="the solution: .sol is DIMACS, .vc is PACE, .csv the rows, others and - a list"
    )
    files.add_argument("--output-format", choices=SOLUTION_FORMATS, help="overrides the extension of --output")
    files.add_argument("--draw", metavar="FILE", help="the set on its graph or points, as .png, .svg or .pdf")
    files.add_argument("--plot", metavar="FILE", help="both bounds over time, as .png, .svg or .pdf")


def _colour(parser: argparse.ArgumentParser) -> None:
    _flags(parser, "colour", _graph_input(parser, nargs="+"))
    parser.add_argument("--output", metavar="FILE", help="each vertex and its colour, as CSV; - is standard output")
    parser.add_argument("--statistics", action="store_true", help="also print what each method cost and achieved")


def _bounding(parser: argparse.ArgumentParser, command: str) -> None:
    groups = _graph_input(parser, nargs="+")
    parser.add_argument(
        "--bound", action="append", metavar="SPEC", help="see `bnbstab bounds`; may be repeated (default: theta)"
    )
    _flags(parser, command, groups)
    _table_files(parser)


def _compare(parser: argparse.ArgumentParser) -> None:
    groups = _graph_input(parser, nargs="+")
    parser.add_argument("--bound", action="append", required=True, metavar="SPEC", help="give one for each bound")
    _flags(parser, "compare", groups)
    _table_files(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw tree sizes, and bounds over time")
    parser.add_argument("--profile", metavar="FILE", help="draw performance profiles of time and nodes")


def _table_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--csv", metavar="FILE", help="also write the table as CSV")
    parser.add_argument("--latex", metavar="FILE", help="also write it as LaTeX, for the package booktabs")


def _generate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("family", metavar="FAMILY", nargs="?", help="leave it out for a list")
    parser.add_argument("parameters", metavar="PARAMETER", nargs="*")
    parser.add_argument("--output", metavar="FILE", help="instead of standard output")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the random families (default: 0)")
