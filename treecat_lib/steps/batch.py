"""The `batch` step: many drafts against one set of references, each as `run` would do it."""

import hashlib
import io
import logging
import re
import traceback
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from treecat_lib.align.matcher import FIRST_PASS
from treecat_lib.errors import InputError, TreecatError
from treecat_lib.io.labels import digest
from treecat_lib.io.newick import read_newick
from treecat_lib.io.output import PARTIAL, check_writable, write_files
from treecat_lib.io.results import read_summary
from treecat_lib.io.samples import Isolate
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Genome
from treecat_lib.model.settings import LONGEST_PREFIX, Settings, check_like
from treecat_lib.report import overview
from treecat_lib.report.overview import Outcome
from treecat_lib.steps.order import log_summary
from treecat_lib.steps.references import ReferenceGenome, References
from treecat_lib.steps.result import result_targets
from treecat_lib.steps.run import Job, scaffold_job
from treecat_lib.steps.workers import in_processes
from treecat_lib.version import VERSION
from treecat_lib.wording import count

log = logging.getLogger(__name__)

TABLE, PAGE, MULTIQC = "batch.tsv", "batch.html", "treecat_mqc.tsv"
# In each draft's folder. The stamp is written last, and says what the result was made of.
LOG, STAMP = "treecat.log", ".treecat-batch"
# The references beyond this many bases are read again for each draft that is matched to them.
MOST_BASES_SHARED = 400_000_000
# A larger file, as reads are, is known again by its size and date.
LARGEST_DIGESTED = 100_000_000

_PREFIX_CHECKSUM = 6


@dataclass(frozen=True, kw_only=True)
class Batch:
    isolates: Sequence[Isolate]
    references: References
    outdir: Path
    settings: Settings
    tree: Path | None = None
    fill_gaps: bool = False
    report: bool = True
    # Each draft's name begins the names of its sequences.
    name_sequences: bool = False


def run_batch(batch: Batch, progress_bar: bool, inputs: Iterable[Path | None]) -> list[Outcome]:
    """Raises only for what is wrong with the whole batch. `inputs` are further files to spare."""
    targets = [batch.outdir / name for name in (PAGE, MULTIQC, TABLE)]
    own = (file for i in batch.isolates for file in (i.contigs, *i.further_files))
    read = [*inputs, batch.tree, *batch.references.files, *own]
    check_writable(targets, [file for file in read if isinstance(file, Path)])
    _check(batch)
    workers = min(batch.settings.threads, len(batch.isolates))
    work = _Work(batch, _index_references(batch), batch.settings.threads // workers)

    log.info("Scaffolding %s, %d at a time.", count(len(batch.isolates), "draft"), workers)
    # Those of an earlier batch would speak of results that are about to change.
    write_files({}, outdated=targets)
    outcomes = _scaffold_all(work, workers, progress_bar)
    notices = overview.shared_notices(outcomes, batch.references.notices)
    outcomes = overview.compared(outcomes, notices)
    link_to = "report.html" if batch.report else "joins.tsv"
    contents = (
        overview.format_overview(outcomes, notices, link_to),
        overview.format_multiqc(outcomes),
        overview.format_batch_table(outcomes),
    )
    _remove_partial_files(batch.outdir)
    write_files(dict(zip(targets, contents, strict=True)))
    failed = sum(not outcome.figures for outcome in outcomes)
    log.info("Start with %s.", targets[0])
    log.info(
        "Scaffolded %s of %s; %s failed.",
        *(f"{len(outcomes) - failed:,}", count(len(outcomes), "draft"), f"{failed:,}"),
    )
    log.info("Deserving a look: %s.", count(sum(bool(o.remarks) for o in outcomes), "draft"))
    return outcomes


def sequence_prefix(name: str) -> str:
    """The name in the letters that NCBI allows. A checksum keeps changed names apart."""
    plain = re.sub(r"[^A-Za-z0-9_.-]", "_", name).lstrip("_.-")
    if plain == name and len(name) <= LONGEST_PREFIX:
        return name
    checksum = hashlib.sha256(name.encode()).hexdigest()[:_PREFIX_CHECKSUM]
    # Long names tend to differ at their end.
    kept = plain[_PREFIX_CHECKSUM + 1 - LONGEST_PREFIX :].lstrip("_.-")
    return f"{kept}_{checksum}".lstrip("_")


def _check(batch: Batch) -> None:
    if batch.fill_gaps and not any(i.assembly_graph or i.reads for i in batch.isolates):
        raise TreecatError("--fill-gaps needs their bases; give --assembly-graphs or --reads.")
    for isolate in batch.isolates:
        if isolate.name in (TABLE, PAGE, MULTIQC):
            raise InputError(str(isolate.contigs), "a result has this name", "rename it")
        if not batch.references and not isolate.reads:
            raise InputError(str(isolate.contigs), "it has no reads", "give --references")
    if batch.tree:
        read_newick(batch.tree)


def _index_references(batch: Batch) -> str:
    """Read them and find their seeds, for all drafts. Returns a checksum of what drafts share."""

    def index(reference: ReferenceGenome) -> str:
        if reference.is_held:
            reference.keep_seeds(FIRST_PASS)
        return f"{reference.label} {_genome_digest(reference.genome())}"

    references = batch.references
    with ThreadPoolExecutor(batch.settings.threads) as pool:
        if references:
            references.read(pool, MOST_BASES_SHARED)
        check_like(batch.settings, list(references.genomes))
        digests = list(pool.map(index, references.genomes.values()))
    settings = replace(batch.settings, threads=1)
    options = (settings, batch.fill_gaps, batch.report, batch.name_sequences)
    return _text_digest(VERSION, options, digests, references.notices, _file_digest(batch.tree))


def _scaffold_all(work: "_Work", workers: int, progress_bar: bool) -> list[Outcome]:
    from tqdm import tqdm

    isolates = work.batch.isolates
    outcomes: dict[int, Outcome] = {}
    reused = 0
    # Its thread must not be running when a worker is forked.
    tqdm.monitor_interval = 0
    with (
        # None shows it only on a terminal.
        tqdm(total=len(isolates), unit="draft", disable=None if progress_bar else True) as bar,
        closing(in_processes(work, len(isolates), workers)) as results,  # type: ignore[type-var]
    ):
        for number, result in results:
            died = "its process was killed, perhaps for lack of memory; try fewer --threads."
            outcome, was_there = result or (Outcome(isolates[number].name, died), False)
            outcomes[number] = outcome
            reused += was_there
            if not outcome.figures:
                bar.clear()
                log.warning("%s failed: %s", outcome.draft, outcome.message)
            elif bar.disable and not was_there:
                log.info("  %d of %d, %s: %s.", len(outcomes), len(isolates), *outcome[:2])
            bar.update()
    if reused:
        log.info("Already done, and unchanged: %s.", count(reused, "draft"))
    return [outcomes[number] for number in range(len(isolates))]


@dataclass(frozen=True)
class _Work:
    """What a worker does with one draft."""

    batch: Batch
    shared_digest: str
    threads: int

    def __call__(self, number: int) -> tuple[Outcome, bool]:
        """Its outcome, and whether its result was there already."""
        isolate = self.batch.isolates[number]
        try:
            return self._scaffold(isolate)
        except TreecatError as error:
            message = str(error)
        except MemoryError:
            message = "there is not enough memory; try fewer --threads, or a larger machine."
        except Exception as error:
            traceback.print_exc()
            message = f"a fault in treecat ({error!r}); please report it."
        return Outcome(isolate.name, " ".join(message.split())), False

    def _scaffold(self, isolate: Isolate) -> tuple[Outcome, bool]:
        batch, folder = self.batch, self.batch.outdir / isolate.name
        results = [*result_targets(folder).values(), folder / LOG]
        with _own_log() as own_log:
            draft = read_genome(isolate.contigs, isolate.name)
            job = self._job(isolate, draft)
            given = [isolate.contigs] if isinstance(isolate.contigs, Path) else []
            check_writable(results, [*given, *job.inputs, *isolate.further_files])
            files = (isolate.assembly_graph, isolate.links, isolate.edits, *isolate.reads)
            made_of = _text_digest(
                self.shared_digest, isolate.name, _genome_digest(draft), *map(_file_digest, files)
            )
            stamp = folder / STAMP
            was_there = stamp.is_file() and stamp.read_bytes() == _stamp(made_of, results)
            if was_there:
                summary = read_summary(folder / "summary.json")
            else:
                result = scaffold_job(job)
                _remove_partial_files(folder)
                result.write(folder, batch.report)
                summary = result.summary
                log_summary(summary)
                write_files({folder / LOG: own_log.getvalue()})
                write_files({stamp: _stamp(made_of, results)})
        return overview.outcome_of(isolate.name, summary), was_there

    def _job(self, isolate: Isolate, draft: Genome) -> Job:
        batch = self.batch
        prefix = batch.settings.prefix
        if batch.name_sequences:
            prefix = sequence_prefix(f"{prefix}_{isolate.name}" if prefix else isolate.name)
        return Job(
            contigs=draft,
            references=batch.references,
            settings=replace(batch.settings, threads=self.threads, prefix=prefix),
            tree=batch.tree,
            assembly_graph=isolate.assembly_graph,
            reads=isolate.reads,
            fill_gaps=batch.fill_gaps and bool(isolate.assembly_graph or isolate.reads),
            edits=isolate.edits,
            links=isolate.links,
        )


class _LogFile(logging.StreamHandler):  # type: ignore[type-arg]
    def format(self, record: logging.LogRecord) -> str:
        return f"{'Warning: ' * (record.levelno >= logging.WARNING)}{record.getMessage()}"


@contextmanager
def _own_log() -> Iterator[io.StringIO]:
    """In a worker, the library's log goes to the draft's folder and nowhere else."""
    library = logging.getLogger("treecat_lib")
    with io.StringIO() as text:
        library.handlers, library.propagate = [_LogFile(text)], False
        library.setLevel(logging.INFO)
        yield text


def _stamp(made_of: str, results: Iterable[Path]) -> bytes:
    """It no longer fits once an input or a result has changed, or a result is missing."""
    lines = [made_of, *(f"{path.name}\t{digest(path)}" for path in results if path.is_file())]
    return "".join(f"{line}\n" for line in lines).encode()


def _remove_partial_files(folder: Path) -> None:
    """A killed batch leaves them. No other run writes to a batch's folders."""
    for path in folder.glob(f".*{PARTIAL}"):
        with suppress(OSError):
            path.unlink()


def _text_digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()


def _genome_digest(genome: Genome) -> str:
    headers = [(r.name, r.description, r.circular, len(r.bases)) for r in genome.records]
    return _text_digest(headers, hashlib.sha256(genome.letters.data).hexdigest())


def _file_digest(path: Path | None) -> object:
    if path is None:
        return None
    if path.is_dir():
        return [(file.name, _file_digest(file)) for file in sorted(path.iterdir())]
    if not path.exists() or (path.is_file() and path.stat().st_size <= LARGEST_DIGESTED):
        return digest(path)
    return path.stat().st_size, path.stat().st_mtime_ns
