"""Whose sequences these are, and which of them are chromosomes and plasmids, for a submission."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Literal, NamedTuple

from treecat_lib.errors import TreecatError
from treecat_lib.model.genome import SHORTEST_CHROMOSOME
from treecat_lib.model.scaffolds import Scaffold
from treecat_lib.wording import some_of

Kind = Literal["chromosome", "plasmid"]

# What assemblers of short reads go by when they put N inside a contig.
USUAL_INNER_GAP_EVIDENCE = "paired-ends"

_PSEUDOMOLECULE = re.compile(r"(^|_)pseudo_")


class Isolate(NamedTuple):
    """`chromosomes` and `plasmids` are each `SEQUENCE` or `SEQUENCE=NAME`."""

    organism: str = ""
    strain: str = ""
    chromosomes: Sequence[str] = ()
    plasmids: Sequence[str] = ()
    inner_gap_evidence: str = USUAL_INNER_GAP_EVIDENCE
    # What else the annotation says of the source of all its contigs.
    qualifiers: Sequence[tuple[str, Sequence[str]]] = ()


class Replicon(NamedTuple):
    kind: Kind
    name: str
    # Whether the name is worth stating: a lone chromosome needs none.
    shown: bool = True


def check_isolate(isolate: Isolate) -> None:
    for text in (isolate.organism, isolate.strain, *isolate.chromosomes, *isolate.plasmids):
        if not text.isprintable() or re.search(r"[\[\]]", text):
            raise TreecatError(f"{text!r} cannot stand in a header; leave out square brackets.")


def name_replicons(
    scaffolds: Sequence[Scaffold], isolate: Isolate, renamed: Mapping[str, str]
) -> dict[str, Replicon]:
    """Those that the user names, and the other circles by their size, the longest first."""
    given: dict[str, tuple[Kind, str]] = {}
    names = [scaffold.name for scaffold in scaffolds]
    asked: dict[Kind, Sequence[str]] = {
        "chromosome": isolate.chromosomes,
        "plasmid": isolate.plasmids,
    }
    for kind, texts in asked.items():
        for text in texts:
            sequence, _, name = (text, "", "") if text in names else text.partition("=")
            sequence = renamed.get(sequence, sequence)
            if sequence not in names or sequence in given:
                raise TreecatError(
                    f'--{kind}s names "{sequence}", which is no sequence of the result or is '
                    f"named twice; choose from {some_of(names)}."
                )
            given[sequence] = kind, name
    chromosome_length = min(SHORTEST_CHROMOSOME, sum(s.length for s in scaffolds) / 2)
    found = {
        s.name: given.get(
            s.name, ("chromosome" if s.length >= chromosome_length else "plasmid", "")
        )
        for s in sorted(scaffolds, key=lambda scaffold: -scaffold.length)
        if s.circular or s.name in given
    }
    several = sum(kind == "chromosome" for kind, _ in found.values()) > 1
    taken = {name for _, name in given.values()}
    free = {
        kind: (name for name in map(pattern.format, count(1)) if name not in taken)
        for kind, pattern in (("chromosome", "{}"), ("plasmid", "unnamed{}"))
    }
    return {
        sequence: Replicon(
            kind, name or next(free[kind]), kind == "plasmid" or several or bool(name)
        )
        for sequence, (kind, name) in found.items()
    }


def is_placed(scaffold: Scaffold) -> bool:
    return len(scaffold.pieces) > 1 or bool(_PSEUDOMOLECULE.search(scaffold.name))


def source_modifiers(isolate: Isolate, replicon: Replicon | None, circular: bool) -> str:
    """What NCBI reads in a FASTA header. Until the user says whose it is, only the shape."""
    pairs = [("organism", isolate.organism), ("strain", isolate.strain)]
    if replicon and (isolate.organism or isolate.chromosomes or isolate.plasmids):
        if replicon.kind == "plasmid":
            pairs.append(("plasmid-name", replicon.name))
        else:
            pairs += [("location", "chromosome"), ("chromosome", replicon.name * replicon.shown)]
    pairs.append(("topology", "circular" * circular))
    return " ".join(f"[{key}={value}]" for key, value in pairs if value)


def format_chromosome_list(scaffolds: Sequence[Scaffold], replicons: Mapping[str, Replicon]) -> str:
    """ENA's, which has no heading."""
    return "".join(
        f"{s.name}\t{replicon.name}\t{'circular' if s.circular else 'linear'}-{replicon.kind}\n"
        for s in scaffolds
        if (replicon := replicons.get(s.name))
    )
