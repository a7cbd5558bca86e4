"""FASTA, GenBank and EMBL, as they come."""

import gzip
import io
import re
import tarfile
import zipfile

import pytest
from Bio import SeqIO, bgzf
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from helpers import random_bases, write_fasta
from hypothesis import given
from hypothesis import strategies as st
from untidy import ANY_TEXT, mangled, reads_or_refuses

from treecat_lib.errors import InputError
from treecat_lib.io import text
from treecat_lib.io.folders import find_genomes
from treecat_lib.io.labels import label_files
from treecat_lib.io.sequences import format_fasta, read_genome
from treecat_lib.model.genome import Genome, Record, reverse_complement

# On either side of the sizes at which the code changes its ways.
RECORDS = (Record("one", random_bases(20_000, 1), "first"), Record("two", random_bases(170, 2)))
FASTA = b"".join(format_fasta(RECORDS)).decode()


def flat_file(flavour, records=RECORDS):
    entries = [
        SeqRecord(
            Seq(record.bases),
            id=f"{record.name}.1",
            name=record.name,
            description="Examplea coli, " + "a long title " * 8 + "end",
            annotations={"molecule_type": "DNA", "topology": topology},
            features=[SeqFeature(SimpleLocation(0, 9), "CDS", qualifiers={"note": "ORIGIN //"})],
        )
        for record, topology in zip(records, ("circular", "linear"), strict=True)
    ]
    return "".join(entry.format(flavour) for entry in entries)


@pytest.fixture
def read(tmp_path):
    def call(content):
        path = tmp_path / "my genome.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_genome(path).records

    return call


def on_bases(change):
    return re.sub(r"(?m)^[ACGT]+$", lambda line: change(line[0]), FASTA)


@pytest.mark.parametrize("change", ANY_TEXT)
@pytest.mark.parametrize("clean", [FASTA, flat_file("genbank"), flat_file("embl")], ids=len)
def test_any_way_of_saving_gives_the_same_records(read, clean, change):
    assert read(ANY_TEXT[change](clean)) == read(clean)


UNTIDY_FASTA = {
    "lower case": on_bases(str.lower),
    "rna": on_bases(lambda line: line.replace("T", "U")),
    "numbered blocks": on_bases(lambda line: f"  61 {line[:10]} {line[10:]}"),
    "unwrapped": re.sub(r"(?<=[ACGT])\n(?=[ACGT])", "", FASTA),
    "a blank after >": FASTA.replace(">", "> "),
    "an empty record": ">nothing\n" + FASTA + ">void",
    "comments": "; by hand\n" + FASTA.replace(">two", "# next\n>two"),
    "joined with cat": FASTA.replace("\n>two", "\ufeff>two"),
}


@pytest.mark.parametrize("change", UNTIDY_FASTA)
def test_untidy_fasta_gives_the_clean_records(read, change):
    assert read(UNTIDY_FASTA[change]) == RECORDS


def test_latin_1_and_iupac_codes_are_kept(read):
    [record] = read(">a Universit\xe4t\nACGTrykmswbdhvn\n".encode("latin-1"))
    assert record[:3] == ("a", b"ACGTRYKMSWBDHVN", "Universit\xe4t")
    assert reverse_complement(record.bases) == bytes(Seq(record.bases).reverse_complement())


def test_bgzip_is_read_and_its_missing_end_is_noticed(read, tmp_path):
    with bgzf.BgzfWriter(tmp_path / "a.gz") as file:
        file.write(FASTA)
    content = (tmp_path / "a.gz").read_bytes()
    assert read(content) == RECORDS
    with pytest.raises(InputError, match="cut off"):
        read(content[:-28])


@pytest.mark.parametrize("flavour", ["genbank", "embl"])
def test_flat_files_are_read_as_biopython_reads_them(read, flavour):
    content = flat_file(flavour)
    assert read(content) == tuple(
        Record(e.id, bytes(e.seq), e.description, e.annotations["topology"] == "circular")
        for e in SeqIO.parse(io.StringIO(content), flavour)
    )


def test_a_locus_name_that_runs_into_the_length_is_read(read):
    locus = "LOCUS       NODE_1_length_12_cov_8.2512 bp   DNA linear   01-JAN-2020\n"
    content = locus + "ACCESSION   \nVERSION\nORIGIN\n        1 acgtacgtac gt\n//\n"
    assert read(content) == (Record("NODE_1_length_12_cov_8.25", b"ACGTACGTACGT", "", False),)


def tar_archive():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.fa"))
    return content.getvalue()


def reads(length, name="read_{}"):
    genome = random_bases(6_000, 3).decode()
    return "".join(f">{name.format(n)}\n{genome[20 * n :][:length]}\n" for n in range(200))


BAD = {
    "empty": ("", "is empty"),
    "blank": (" \n\n", "is empty"),
    "headers only": (">a\n>b\n", "no record holds any bases"),
    "no header": ("ACGT\n", "not FASTA"),
    "no id": (">\nACGT\n", "line 1 has no id"),
    "protein": (">p\nMKLEFQPIL*\n", "protein"),
    "stray letter": (">a\nACGT?ACGT\n", "'\\?', which is no DNA"),
    "fastq": ("@r1\nACGT\n+\nIIII\n", "reads"),
    "short reads": (reads(150), "reads"),
    "longer reads": (reads(300), "reads"),
    "named reads": (reads(2_000, "SRR12345.{}"), "reads"),
    "paired reads": (reads(250, "M01:7:FC:1:1101:15:{}") * 2, "reads"),
    "duplicate ids": (FASTA + ">one again\nACGT\n", '"one" stands more than once'),
    "web page": ("\n<!DOCTYPE html>\n<html>Not found</html>", "web page"),
    "xhtml": ('<?xml version="1.0"?>\n<html>', "web page"),
    "zip": (b"PK\x03\x04abc", "zip"),
    "tar": (tar_archive(), "tar archive"),
    "binary": (gzip.compress(b"BAM\1\0\0\0"), "not a text file"),
    **{
        f"cut-off {kind}": (ANY_TEXT[kind](FASTA)[:-20], "cut off")
        for kind in ("gzip", "gzip in members", "bzip2", "xz")
    },
    "cut-off genbank": (flat_file("genbank")[:-40], 'end in "//"'),
    "a lost line": (re.sub(r" +61 .*\n", "", flat_file("genbank")), "bases, not 20000"),
    "annotation only": ("LOCUS  a  90 bp  DNA\nCONTIG  join(b:1..90)\n//\n", "no sequence"),
}


@pytest.mark.parametrize("kind", BAD)
def test_bad_files_are_refused_with_the_cause(read, kind):
    content, cause = BAD[kind]
    with pytest.raises(InputError, match=f"my genome.txt: .*{cause}.*; "):
        read(content)


@pytest.mark.parametrize("content", ["@r\nACGT\n+\nIIII\n" * 99, reads(150, "ERR1.{}")])
def test_a_large_file_of_reads_is_refused_by_its_start(read, monkeypatch, content):
    monkeypatch.setattr(text, "_LARGE_FILE", 10)
    # The end is damaged, so reading all of it would give another message.
    with pytest.raises(InputError, match="reads"):
        read(gzip.compress(content.encode())[:-4])


def test_many_short_contigs_are_no_reads(read):
    assert len(read(b"".join(b">%d\n%b\n" % (n, random_bases(250, n)) for n in range(300)))) == 300


@pytest.mark.parametrize(
    ("headers", "lengths", "circular"),
    [
        (["NC_1 complete genome", "NC_2 plasmid"], [900_000, 3_000], (True, True)),
        (["a", "b"], [900_000, 300], (False, False)),
        (["NC_1 Some phage, complete genome"], [40_000], (False,)),
        (["NC_1 Vibrio plasmid p1"], [40_000], (True,)),
        (["A1 Vibrio, shotgun", "A2 Vibrio, shotgun"], [900_000, 600_000], (False, False)),
        (["A1 chromosome, shotgun", "A2 shotgun"], [900_000, 600_000], (True, False)),
        (["NC_1 Streptomyces albus chromosome"], [900_000], (False,)),
        (["NC_1 Borreliella garinii", "NC_2 plasmid cp26"], [900_000, 26_000], (False, True)),
        (["1 depth=1.00x", "2 depth=4.1x circular=true"], [900_000, 3_000], (False, True)),
        (["a [topology=linear]", "b"], [900_000, 3_000], (False, True)),
    ],
)
def test_only_a_finished_genome_has_unmarked_circles(read, headers, lengths, circular):
    content = "".join(f">{h}\n{'A' * n}\n" for h, n in zip(headers, lengths, strict=True))
    assert Genome("", read(content)).circular == circular


def test_files_of_one_name_are_labelled_by_their_folders(tmp_path):
    paths = [
        tmp_path / name for name in ("GCF_2.1/genomic.fna", "GCF_1.1/genomic.fna", "b.2.fa.gz")
    ]
    assert label_files(paths) == dict(
        zip(("GCF_2.1_genomic", "GCF_1.1_genomic", "b.2"), paths, strict=True)
    )


def test_equal_labels_are_told_apart_whatever_the_order(tmp_path):
    paths = [write_fasta(tmp_path / f"{record.name}.fa", [record]) for record in RECORDS]
    labelled = label_files(paths, ["draft", "draft"])
    assert labelled == label_files(paths[::-1], ["draft", "draft"])
    assert list(labelled) == ["draft_2", "draft_3"]


SMALL = [record._replace(bases=record.bases[:70]) for record in RECORDS]
SAMPLES = [b"".join(format_fasta(SMALL)), *(flat_file(f, SMALL).encode() for f in ("gb", "embl"))]


@pytest.mark.parametrize("sample", [*SAMPLES, ANY_TEXT["gzip in members"](FASTA[:1100])], ids=len)
@given(data=st.data())
def test_mangled_files_are_read_or_refused(tmp_path_factory, sample, data):
    path = tmp_path_factory.getbasetemp() / "mangled.fa"
    if genome := reads_or_refuses(read_genome, path, data.draw(mangled(sample))):
        again = read_genome(write_fasta(path, genome.records))
        assert [record[:2] for record in again.records] == [r[:2] for r in genome.records]


@pytest.mark.parametrize(
    ("header", "circular"),
    [
        ("1 length=5 depth=1.00x circular=true", True),
        ("tig00000001 len=5 reads=9 class=contig suggestRepeat=no suggestCircular=yes", True),
        ("tig00000001 len=5 suggestCircular=no", False),
        ("contig00001 len=5 cov=9 origname=contig_1 circular=Y", True),
        ("contig00002 len=5 cov=9 circular=N", False),
        ("chromosome00001 len=5 circular=True", True),
        ("NODE_1_length_5_cov_9_cutoff_5_type_circular", True),
        ("NODE_1_length_5_cov_9_cutoff_5_type_linear", False),
        ("Contig_2_53.4_Circ", True),
        ("k141_7 flag=3 multi=23.8 len=5", True),
        ("k141_7 flag=1 multi=23.8 len=5", None),
        ("Utg12 LN:i:5 RC:i:9 XO:i:1", True),
        ("Utg12 LN:i:5 RC:i:9 XO:i:0", False),
        ("ptg000001c", True),
        ("s3.ctg000004l", False),
        ("u12ctg_len-5_circular-yes_depth-9", True),
        ("u12ctg_len-5_circular-possibly_depth-9", False),
        ("ctg.s1/p/c/000000/0", True),
        ("000000F 0:B~1:E ctg_circular 5 9", True),
        ("0 length 5 circular", True),
        ("c1 [gcode=11] [completeness=complete] [topology=circular]", True),
        ("AE007870.2 Agrobacterium fabrum C58 chromosome linear, complete sequence", False),
        ("c1 not circular", False),
        ("CP1.1 Bacillus circulans chromosome", None),
    ],
)
def test_the_marks_of_assemblers(read, header, circular):
    assert read(f">{header}\nACGT\n")[0].circular is circular


def test_flyes_table_counts_only_if_it_is_of_these_contigs(read, tmp_path):
    (tmp_path / "assembly_info.txt").write_text(
        "#seq_name\tlength\tcov.\tcirc.\trepeat\ncontig_1\t4\t9\tY\tN\ncontig_2\t3\t9\tN\tN\n"
    )
    assert [r.circular for r in read(">contig_1\nACGT\n>contig_2\nACG\n")] == [True, False]
    assert [r.circular for r in read(">contig_1\nACGT\n>contig_2\nAC\n")] == [None, None]


@pytest.mark.parametrize("directive", ["##FASTA\n", ""])
def test_gff3_gives_its_sequences_and_its_circles(read, directive):
    table = "##gff-version 3\none\tBakta\tregion\t1\t20000\t.\t+\t.\tID=one;Is_circular=true\n"
    assert read(table + directive + FASTA) == (RECORDS[0]._replace(circular=True), RECORDS[1])
    with pytest.raises(InputError, match="GFF without sequences"):
        read(table)


def test_fastg_gives_one_strand_of_each_edge(read):
    edges = ">E1:E2',E1;\nAAC\n>E1':E1';\nGTT\n>E2;\nACC\n>E2';\nGGT\n>E3:E3;\nA\n>E3':E3';\nT\n"
    assert read(edges) == (Record("E1", b"AAC"), Record("E2", b"ACC"), Record("E3", b"A", "", True))


def test_headers_that_begin_alike_give_longer_names(read):
    records = read("".join(f">run (paired) contig {n} Average coverage: 3{n}\nA\n" for n in "12"))
    assert [record.name for record in records] == [f"run_(paired)_contig_{n}" for n in "12"]
    assert records[0].description == "Average coverage: 31"


@pytest.mark.parametrize("packed", [True, False])
def test_a_download_of_ncbi_datasets_gives_each_genome_once(tmp_path, packed):
    files = {"README.md": "Genomes", "__MACOSX/._a.fna": "\0", "notes.gff": "##gff-version 3\n"}
    files |= {"earlier/scaffolds.fasta": FASTA, "earlier/scaffolds.agp": ""} if not packed else {}
    for accession in ("GCF_000000001.1", "GCF_000000002.1"):
        names = f"{accession}_A_genomic.fna", "cds_from_genomic.fna", "genomic.gbff", "protein.faa"
        files |= {f"ncbi_dataset/data/{accession}/{name}": FASTA for name in names}
    path = tmp_path / "download"
    with zipfile.ZipFile(path if packed else tmp_path / "a.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content, zipfile.ZIP_DEFLATED)
        if not packed:
            archive.extractall(path)
    found = find_genomes([path])
    assert list(found) == ["GCF_000000001.1_A_genomic", "GCF_000000002.1_A_genomic"]
    assert [read_genome(file).records for file in found.values()] == [RECORDS] * 2
    assert next(iter(find_genomes([path], ["mine"]))) == "mine_GCF_000000001.1_A_genomic"


def zipped(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:
            archive.writestr(zipfile.ZipInfo(name), FASTA[:900], zipfile.ZIP_DEFLATED)
    return content.getvalue()


def test_a_zip_is_a_draft_if_it_holds_one(read):
    assert read(zipped("a.fa")) == read(FASTA[:900])
    for names, cause in ((["a.fa", "b.fa"], "holds 2 genomes"), (["sheet.xml"], "no genome")):
        with pytest.raises(InputError, match=cause):
            read(zipped(*names))


@given(content=mangled(zipped("a.fa")))
def test_a_mangled_zip_is_read_or_refused(tmp_path_factory, content):
    genome = reads_or_refuses(read_genome, tmp_path_factory.getbasetemp() / "a.zip", content)
    assert not genome or genome.names == ("one",)
