"""What a database entry says beside its bases: its source, its gaps, and the lifted features."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from Bio.SeqFeature import SeqFeature, SimpleLocation

from treecat_lib.finishing.replicons import Isolate, Replicon
from treecat_lib.io.insdc import parts_of
from treecat_lib.model.genome import Record
from treecat_lib.model.scaffolds import SHORTEST_GAP, UNKNOWN_GAP_LENGTH, Scaffold, Spacer

# The AGP's gap types in INSDC's words, by whether there is linkage.
_GAP_TYPES = {
    ("scaffold", True): "within scaffold",
    ("contig", True): "within scaffold",
    ("contig", False): "between scaffolds",
    ("repeat", True): "repeat within scaffold",
    ("repeat", False): "repeat between scaffolds",
}
_REBUILT = ("source", "gap", "assembly_gap")


def entry_features(
    scaffold: Scaffold,
    record: Record,
    lifted: Sequence[SeqFeature],
    isolate: Isolate,
    replicon: Replicon | None,
) -> list[SeqFeature]:
    """The source first, and then the others along the sequence."""
    source = {"organism": [isolate.organism or "unidentified"], "mol_type": ["genomic DNA"]}
    source |= {"strain": [isolate.strain]} if isolate.strain else {}
    source |= {name: list(values) for name, values in isolate.qualifiers}
    if replicon and replicon.shown:
        source[replicon.kind] = [replicon.name]
    # The annotation knows the evidence of its own gaps best.
    stated = {str(f.location): f for f in lifted if f.type == "assembly_gap"}
    gaps = [stated.get(str(gap.location), gap) for gap in _gaps(scaffold, record, isolate)]
    others = [feature for feature in lifted if feature.type not in _REBUILT]
    whole = SeqFeature(SimpleLocation(0, len(record.bases), 1), "source", qualifiers=source)
    return [whole, *sorted(others + gaps, key=_start)]


def _start(feature: SeqFeature) -> int:
    """That of a feature across the origin is near the end."""
    parts = parts_of(feature)
    return int(parts[:: parts[0].strand][0].start)


def _gaps(scaffold: Scaffold, record: Record, isolate: Isolate) -> Iterator[SeqFeature]:
    """One for each run of N: the AGP's gaps, and those that the assembler left inside contigs."""
    spacers = [(at, part) for at, part in scaffold.positioned() if isinstance(part, Spacer)]
    starts = [at for at, _ in spacers]
    for run in re.finditer(b"NN*", record.bases):
        start, end = run.span()
        length = end - start
        if within := spacers[bisect_left(starts, start) : bisect_left(starts, end)]:
            gap = within[0][1]
        elif length >= SHORTEST_GAP:
            gap = Spacer(length, length != UNKNOWN_GAP_LENGTH, (isolate.inner_gap_evidence,))
        else:
            continue
        kind = _GAP_TYPES.get((gap.gap_type, bool(gap.linkage)), gap.gap_type)
        qualifiers = {
            "estimated_length": [str(length) if gap.estimated else "unknown"],
            "gap_type": [kind.replace("_", " ")],
        }
        if gap.linkage:
            qualifiers["linkage_evidence"] = [term.replace("_", " ") for term in gap.linkage]
        yield SeqFeature(SimpleLocation(start, end, 1), "assembly_gap", qualifiers=qualifiers)
