"""What the headers of a FASTA file say: circles, FASTG's strands, and names of several words."""

import logging
import re
from collections import defaultdict
from pathlib import Path

from treecat_lib.io.text import read_text
from treecat_lib.model.genome import Record
from treecat_lib.wording import count

log = logging.getLogger(__name__)

# All are searched in the header in lower case.
# Unicycler, Canu, Dragonflye, Hybracter, Autocycler, metaMDBG, myloasm.
_STATED = re.compile(
    r"circular(?:i[sz]ed|ity)?"
    r"(?:\s*[=:]\s*([a-z0-9]+)|[-_](true|false|yes|no|possibly)(?![a-z]))"
)
_YES = ("true", "yes", "y", "t", "1", "circular")
_LINEAR = re.compile(
    r"(?<![a-z])linear(?![a-z]|\s*=)|(?<![a-z])no[nt][-_ ]?circular"
    r"|\bxo:i:0\b"  # Raven
    r"|^\S*[puac]tg\d{6}l(?![a-z0-9])"  # hifiasm, miniasm
)
_CIRCULAR = re.compile(
    r"(?<![a-z])circular(i[sz]ed)?(?![a-z])"  # NCBI, Bakta, SPAdes, Falcon, Shasta
    r"|_circ\b"  # SKESA
    r"|\bflag=[23] multi="  # MEGAHIT
    r"|\bxo:i:1\b"  # Raven
    r"|^\S*[puac]tg\d{6}c(?![a-z0-9])"  # hifiasm, miniasm
    r"|^ctg\S*/p/c/"  # PacBio's IPA and SMRT Link
    r"|\btype:s:loop\b"  # NextDenovo
)
# Most headers have none of these, which is quicker to see.
_ANY_MARK = re.compile(r"circ|linear|flag=[23]|xo:i|tg\d{6}[cl]|/p/c/|:loop")

_FLYE_TABLE = "assembly_info.txt"
_FLYE_NAME = re.compile(r"(contig|scaffold)_\d+")
_FLYE_ROW = re.compile(r"^(\S+)\t(\d+)\t\S+\t([YN+-])\t", re.MULTILINE)

# Two records of one id among others are a mistake; more are a way of naming.
_FEWEST_NAMESAKES = 3


def marked_circular(header: str) -> bool | None:
    """None where the header does not say."""
    header = header.lower()
    if not _ANY_MARK.search(header):
        return None
    if stated := _STATED.search(header):
        return (stated[1] or stated[2]) in _YES
    return False if _LINEAR.search(header) else True if _CIRCULAR.search(header) else None


def with_flye_marks(records: list[Record], path: Path) -> list[Record]:
    """Flye lists its circles in a table beside the assembly. It counts if it has these contigs."""
    table = path.with_name(_FLYE_TABLE)
    if not all(_FLYE_NAME.fullmatch(record.name) for record in records) or not table.is_file():
        return records
    rows = {(name, int(length)): mark for name, length, mark in _FLYE_ROW.findall(read_text(table))}
    marks = [rows.get((record.name, len(record.bases))) for record in records]
    if None in marks:
        return records
    log.info("%s says which contigs are circles.", table)
    return [
        record._replace(circular=mark in ("Y", "+")) if record.circular is None else record
        for record, mark in zip(records, marks, strict=True)
    ]


def without_fastg_strands(records: list[Record], path: Path) -> list[Record]:
    """FASTG has each edge as `name:next,next;`, and its other strand as `name':next;`."""
    if not all(record.name.endswith(";") for record in records):
        return records
    edges = [record.name[:-1].partition(":")[::2] for record in records]
    following = dict(edges)
    if not any(name + "'" in following for name in following):
        return records
    log.info("%s is FASTG; one strand of each edge is taken as a contig.", path)
    return [
        record._replace(
            name=name,
            circular=(after == name and following.get(name + "'") == name + "'") or None,
        )
        for record, (name, after) in zip(records, edges, strict=True)
        if not (name.endswith("'") and name[:-1] in following)
    ]


def with_longer_names(records: list[Record], path: Path) -> list[Record]:
    """Where headers begin alike, as CLC's do, a name takes as many words as tell them apart."""
    namesakes = defaultdict(list)
    for number, record in enumerate(records):
        namesakes[record.name].append(number)
    renamed: dict[int, Record] = {}
    for name, numbers in namesakes.items():
        if len(numbers) < max(min(_FEWEST_NAMESAKES, len(records)), 2):
            continue
        words = [records[number].description.split() for number in numbers]
        # A length or a depth differs by chance, and names nothing.
        if len({tuple(own) for own in words}) < len(words) or "=" in "".join(words[0][:1]):
            continue
        taken = 1
        while len({tuple(own[:taken]) for own in words}) < len(words):
            taken += 1
        for number, own in zip(numbers, words, strict=True):
            renamed[number] = records[number]._replace(
                name="_".join([name, *own[:taken]]).rstrip(",;"), description=" ".join(own[taken:])
            )
    if renamed:
        log.warning(
            '%s: %s begin alike, so further words become part of the names, as in "%s".',
            *(path, count(len(renamed), "header"), next(iter(renamed.values())).name),
        )
    return [renamed.get(number, record) for number, record in enumerate(records)]
