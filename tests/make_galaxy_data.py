"""Remake the generated files of the Galaxy tests: `python tests/make_galaxy_data.py`."""

import gzip
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from helpers import CONTIGS, DATA, REFERENCES, ROOT, write_fasta

from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import reverse_complement

TARGET = DATA / "galaxy"
# Shovill's --minlen. The contigs that it drops stay in the graph, and so can fill gaps.
SHORTEST_CONTIG = 1500

WORKFLOWS = ROOT / "workflows"
READS = WORKFLOWS / "treecat-from-reads" / "test-data"
READ, FRAGMENT, READ_STEP = 150, 400, 7


def treecat(*arguments):
    subprocess.run(["treecat", *map(str, arguments), "--quiet"], check=True)


def shape_as_shovill(scratch):
    """The example's genome as an assembler with k = 77 leaves it, renamed and filtered."""
    treecat(
        *("simulate", "--outdir", scratch, "--length", 120000, "--plasmid-length", 15000),
        *("--contigs", 16, "--seed", 3, "--overlap", 77),
    )
    records = sorted(read_genome(scratch / "contigs.fasta").records, key=lambda r: -len(r.bases))
    renamed = [
        record._replace(
            name=f"contig{number:05}",
            description=f"len={size} cov=30.0 corr=0 origname=NODE_{number}_length_{size}_cov_30.0",
        )
        for number, record in enumerate(records, 1)
        if (size := len(record.bases)) >= SHORTEST_CONTIG
    ]
    fasta = write_fasta(scratch / "renamed.fasta", renamed).read_bytes()
    (TARGET / "shovill_contigs.fasta.gz").write_bytes(gzip.compress(fasta, mtime=0))
    shutil.copy(scratch / "assembly_graph.gfa", TARGET / "shovill_graph.gfa")


def keep(folder, prefix, *names):
    for name in names:
        shutil.copy(folder / name, TARGET / f"{prefix}{name}")


def run_steps(scratch):
    treecat("run", "--contigs", CONTIGS, "--references", *REFERENCES, "--outdir", scratch)
    keep(scratch, "", "matches.paf", "graph.graphml", "scaffolds.agp", "summary.json")
    treecat(
        *("score", "--contigs", CONTIGS, "--matches", scratch / "matches.paf"),
        *("--output", TARGET / "evidence.json"),
    )
    treecat(
        *("score", "--contigs", CONTIGS, "--matches", scratch / "matches.paf", "--method", "pga"),
        *("--output", scratch / "pga.json"),
    )
    treecat("graph", "--evidence", scratch / "pga.json", "--output", TARGET / "pga_graph.graphml")


def run_on_shovill(scratch):
    contigs = TARGET / "shovill_contigs.fasta.gz"
    treecat(
        *("run", "--contigs", contigs, "--references", *REFERENCES, "--outdir", scratch),
        *("--assembly-graph", TARGET / "shovill_graph.gfa", "--fill-gaps"),
    )
    keep(scratch, "shovill_", "graph.graphml", "scaffolds.agp", "fills.fasta")
    treecat(
        *("score", "--contigs", contigs, "--matches", scratch / "matches.paf"),
        *("--output", TARGET / "shovill_evidence.json"),
    )


def align_elsewhere(scratch):
    def output_of(*command):
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    one, two, three = REFERENCES
    (TARGET / "minimap2.paf").write_text(output_of("minimap2", "-x", "asm20", one, CONTIGS))
    output_of("nucmer", "--prefix", scratch / "out", two, CONTIGS)
    delta = (scratch / "out.delta").read_text()
    (TARGET / "nucmer.delta").write_text(delta.replace(f"{DATA.resolve()}/", ""))
    blast = output_of("blastn", "-outfmt", "6", "-subject", three, "-query", CONTIGS)
    (TARGET / "blastn.tsv").write_text(blast)


def make_reads(scratch):
    """Flawless, evenly spread pairs from three contigs that are neighbours in the genome."""
    draft = read_genome(CONTIGS)
    fragments = [
        bases[start : start + FRAGMENT]
        for bases in (draft[name].bases for name in ("contig_5", "contig_4", "contig_9"))
        for start in range(0, len(bases) - FRAGMENT, READ_STEP)
    ]
    for mate, strands in ((1, fragments), (2, map(reverse_complement, fragments))):
        reads = b"".join(
            b"@read_%d/%d\n%s\n+\n%s\n" % (number, mate, bases[:READ], b"I" * READ)
            for number, bases in enumerate(strands, 1)
        )
        (READS / f"reads_{mate}.fastq.gz").write_bytes(gzip.compress(reads, mtime=0))


def pack_for_workflows(scratch):
    """Each workflow's folder holds the data of its own test."""
    shutil.copy(DATA / "reads.fastq.gz", WORKFLOWS / "treecat-long-reads" / "test-data")
    packed = {path.stem: path for path in (CONTIGS, *REFERENCES)}
    for tests in WORKFLOWS.glob("*/*-tests.yml"):
        for name in re.findall(r"path: test-data/(\w+)\.fasta\.gz", tests.read_text()):
            if name in packed:
                target = tests.with_name("test-data") / f"{name}.fasta.gz"
                target.parent.mkdir(exist_ok=True)
                target.write_bytes(gzip.compress(packed[name].read_bytes(), mtime=0))


if __name__ == "__main__":
    for step in (
        shape_as_shovill,
        run_steps,
        run_on_shovill,
        align_elsewhere,
        make_reads,
        pack_for_workflows,
    ):
        with TemporaryDirectory() as folder:
            step(Path(folder))
