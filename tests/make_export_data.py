"""Remake the files of the export tool's Galaxy test: `python tests/make_export_data.py`."""

from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from helpers import DATA, random_bases

from treecat_lib.io.ace import AceContig, AceRead, format_ace
from treecat_lib.io.agp import format_agp
from treecat_lib.model.scaffolds import Piece, Scaffold, Spacer

TARGET = DATA / "galaxy"
CONTIGS = {
    "a": random_bases(400, 1),
    "b": random_bases(200, 2) + b"N" * 20 + random_bases(200, 3),
    "c": random_bases(300, 4),
}

if __name__ == "__main__":
    records = [
        SeqRecord(Seq(bases), name, name, "", annotations={"molecule_type": "DNA"})
        for name, bases in CONTIGS.items()
    ]
    gene = SeqFeature(SimpleLocation(100, 190, 1), "gene", qualifiers={"locus_tag": ["EX_1"]})
    records[0].features.append(gene)
    SeqIO.write(records, TARGET / "plasmid.gbk", "genbank")
    parts = Piece("a", 0, 400, "-"), Spacer(50, True, ("pcr",)), Piece("b", 0, 420, "+")
    (TARGET / "plasmid.agp").write_text(format_agp([Scaffold("ring", parts, circular=True)]))
    assembly = [
        AceContig(name, bases, [AceRead(name, bases, "+", 0, range(len(bases)))])
        for name, bases in CONTIGS.items()
    ]
    (TARGET / "plasmid.ace").write_bytes(b"".join(format_ace(assembly)))
