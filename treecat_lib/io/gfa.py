"""Assembly graphs are read from GFA 1, with the jumps of version 1.2, or from FASTG. Scaffolds
are written as paths of GFA 1.0, which both Bandage and Galaxy recognise.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from treecat_lib.errors import InputError
from treecat_lib.io.text import MOST_BYTES, read_text
from treecat_lib.model.ends import Strand
from treecat_lib.model.genome import AssemblyGraph, Genome, Record, SegmentLink, reverse_complement

# A line's number, and its fields.
Row = tuple[int, list[str]]

# FASTG does not state its overlap. No assembler's k is longer than this.
LONGEST_FASTG_OVERLAP = 255

_CIGAR = re.compile(r"(\d{1,9}[MIDNSHPX=])+", re.ASCII)
_SCAFFOLD_PART = re.compile(r"(NODE_\d+_length_\d+_cov_[\d.]+)_(\d{1,6})", re.ASCII)
_BASES = re.compile(r"[A-Za-z=.]*")
_FASTG_DEPTH = re.compile(r"_cov_(\d{1,9}(?:\.\d+)?)", re.ASCII)
_REMEDY = "give the assembler's graph in GFA 1 or FASTG, such as assembly_graph.gfa"

# What a name must not hold. A comma would split it in a path.
NOT_IN_GFA_NAMES = r"^[*=]|[^!-~]|,"


def read_gfa(path: Path) -> AssemblyGraph:
    """Paths give only their jumps: pipelines rename contigs, so those are found by sequence."""
    text = read_text(path, MOST_BYTES)
    lines = list(enumerate(text.split("\n"), 1))
    if text.lstrip().startswith((">", "#FASTG")):
        rows = _fastg_as_gfa(lines, path)
    else:
        rows = [(number, _fields(line)) for number, line in lines if line.strip()]
    if any(fields[0] == "H" and "VN:Z:2.0" in fields for _, fields in rows):
        raise InputError(path, "this is GFA 2", _REMEDY)
    records: dict[str, Record] = {}
    depths, links = [], set()
    number = 0
    try:
        for number, fields in rows:
            if fields[0] == "S":
                if fields[1] in records:
                    raise InputError(
                        path, f'line {number} repeats the segment "{fields[1]}"', _REMEDY
                    )
                records[fields[1]] = _segment(fields, number, path)
                depths.append(_depth(fields))
        if not any(record.bases for record in records.values()):
            raise InputError(path, "there are no segments (S lines)", _REMEDY)
        segments = Genome(path.name, records.values(), str(path))
        for number, fields in [*rows, *_scaffold_jumps(rows)]:  # noqa: B007 - for the handlers
            # SPAdes 4 marks every gap of a scaffold as a shortcut, so those count too.
            if fields[0] in ("L", "J"):
                link = _link(fields, segments)
                links |= {link, link._replace(source=link.target ^ 1, target=link.source ^ 1)}
    except KeyError as error:
        raise InputError(
            path, f"line {number} links the unknown segment {error}", _REMEDY
        ) from None
    except (IndexError, ValueError):
        raise InputError(path, f"line {number} is not valid GFA", _REMEDY) from None
    spelled = {link[:2] for link in links if not link.jump}
    kept = (link for link in links if not (link.jump and link[:2] in spelled))
    return AssemblyGraph(segments, tuple(depths), tuple(sorted(kept)))


def _fields(line: str) -> list[str]:
    """Blanks serve as tabs. Unicycler keeps a junction as a segment with an empty sequence."""
    fields = line.split()
    if fields[0] == "S" and len(fields) > 1 and (len(fields) == 2 or fields[2][2:3] == ":"):
        fields.insert(2, "")
    return fields


def _fastg_as_gfa(lines: list[tuple[int, str]], path: Path) -> list[Row]:
    """As SPAdes and MEGAHIT write it: `>NAME:NEXT,NEXT';`, where `'` is the other strand."""
    headers: list[tuple[int, str, list[str]]] = []
    parts: dict[str, list[str]] = {}
    for number, line in ((number, line.strip()) for number, line in lines):
        if line.startswith(">"):
            if not line.endswith(";"):
                raise InputError(path, "this is FASTA, not a graph", _REMEDY)
            name, _, onward = line[1:-1].partition(":")
            headers.append((number, name, [n for n in onward.split(":")[0].split(",") if n]))
            parts[name] = []
        elif headers and not line.startswith("#"):
            parts[headers[-1][1]].append(line.upper())
    strands = {name: "".join(found) for name, found in parts.items()}
    for name, bases in list(strands.items()):
        other = name[:-1] if name.endswith("'") else f"{name}'"
        strands.setdefault(other, reverse_complement(bases.encode()).decode(errors="replace"))
    links = [(number, name, other) for number, name, onward in headers for other in onward]
    pairs = [(strands[one], strands[other]) for _, one, other in links if other in strands]
    overlap = next(
        k
        for k in range(LONGEST_FASTG_OVERLAP, -1, -1)
        if all(len(other) >= k and one.endswith(other[:k]) for one, other in pairs)
    )

    def signed(name: str) -> tuple[str, str]:
        return name.removesuffix("'"), "-" if name.endswith("'") else "+"

    rows = []
    for name, number in {signed(name)[0]: number for number, name, _ in headers}.items():
        depth = _FASTG_DEPTH.search(name)
        rows.append((number, ["S", name, strands[name], f"DP:f:{depth[1] if depth else 0}"]))
    return rows + [(n, ["L", *signed(a), *signed(b), f"{overlap}M"]) for n, a, b in links]


def format_assembly_graph(graph: AssemblyGraph) -> str:
    names = graph.segments.names
    lines = ["H\tVN:Z:1.0"]
    lines += [
        f"S\t{r.name}\t{r.bases.decode()}\tDP:f:{d:g}"
        for r, d in zip(graph.segments.records, graph.depths, strict=True)
    ]
    for source, target, distance, _ in graph.links:
        if source <= target ^ 1:
            ends = (f"{names[strand // 2]}\t{'+-'[strand % 2]}" for strand in (source, target))
            lines.append("\t".join(("L", *ends, f"{-distance}M")))
    return "\n".join(lines) + "\n"


def _scaffold_jumps(rows: list[Row]) -> Iterator[Row]:
    """Before GFA 1.2, SPAdes cut a scaffold's path at each gap, into NAME_1, NAME_2 and so on."""
    paths = {f[1]: (number, f[2].split(",")) for number, f in rows if f[0] == "P" and len(f) > 2}
    for name, (number, steps) in paths.items():
        part = _SCAFFOLD_PART.fullmatch(name)
        if part and (before := paths.get(f"{part[1]}_{int(part[2]) - 1}")):
            last, first = before[1][-1], steps[0]
            yield number, ["J", last[:-1], last[-1:], first[:-1], first[-1:], "*"]


def _segment(fields: list[str], number: int, path: Path) -> Record:
    if fields[2] == "*" and "LN:i:0" in fields:
        return Record(fields[1], b"")
    if fields[2] == "*":
        raise InputError(
            path,
            f"the segment in line {number} has no sequence",
            "give the graph with its sequences",
        )
    if not _BASES.fullmatch(fields[2]):
        raise ValueError
    return Record(fields[1], fields[2].upper().encode())


def _depth(fields: list[str]) -> float:
    """`DP` from SPAdes, `dp` from Unicycler and Flye, or else the count of k-mers or reads."""
    tags = {tag[:2].upper(): tag[5:] for tag in fields[3:]}
    counted = float(tags.get("KC") or tags.get("RC") or 0) / max(len(fields[2]), 1)
    depth = float(tags.get("DP") or counted)
    return depth if 0 < depth < float("inf") else 0.0


def _link(fields: list[str], segments: Genome) -> SegmentLink:
    source, target = (
        2 * segments.numbers[name] + ("+", "-").index(sign)
        for name, sign in (fields[1:3], fields[3:5])
    )
    shortest = int(min(segments.lengths[source // 2], segments.lengths[target // 2]))
    if fields[0] == "J":
        # A distance of 0 stands for an unknown one.
        distance = 0 if fields[5] == "*" else int(fields[5])
        return SegmentLink(source, target, min(max(distance, -shortest), 2**30), jump=True)
    if fields[5] != "*" and not _CIGAR.fullmatch(fields[5]):
        raise ValueError
    # What the overlap takes of the second segment, which is the alignment's query.
    overlap = sum(map(int, re.findall(r"(\d+)[MISX=]", fields[5])))
    return SegmentLink(source, target, -min(overlap, shortest))


class Step(NamedTuple):
    """A segment, and the strand on which the path reads it."""

    name: str
    bases: bytes
    strand: Strand


class GfaPath(NamedTuple):
    name: str
    steps: Sequence[Step]
    # For a circle, what lies between its last step and its first; None for a line.
    closed_by: Sequence[Step] | None


def format_gfa_paths(paths: Iterable[GfaPath]) -> Iterator[bytes]:
    """No two steps may share a segment."""
    yield b"H\tVN:Z:1.0\n"
    for name, steps, closed_by in paths:
        linked = [*steps, *(closed_by or ())]
        for step in linked:
            yield b"S\t%b\t%b\tLN:i:%d\n" % (step.name.encode(), step.bases, len(step.bases))
        for a, b in pairwise(linked if closed_by is None else [*linked, steps[0]]):
            yield f"L\t{a.name}\t{a.strand}\t{b.name}\t{b.strand}\t0M\n".encode()
        yield f"P\t{name}\t{','.join(step.name + step.strand for step in steps)}\t*\n".encode()
