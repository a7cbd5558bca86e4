"""The replicon that each contig is said to belong to."""

from helpers import join

from treecat_lib.draft.replicons import with_replicons
from treecat_lib.model.evidence import BestMatch, Contig, Evidence
from treecat_lib.model.graph import Candidate, Gap
from treecat_lib.phylogeny import star

FIRST = BestMatch("near", "I", 3_000_000, True, 0, True)
SECOND = BestMatch("near", "II", 1_000_000, True, 0, True)
PLASMID = BestMatch("near", "p", 90_000, True, 0, True)
LONG = Contig("long", 2_000_000, depth=1.0, best_match=FIRST)


def replicons(*contigs, joins=None):
    candidates = [
        Candidate(join(text), chance, chance, Gap("unknown", None, ""))
        for text, chance in (joins or {}).items()
    ]
    evidence = Evidence("consensus", (LONG, *contigs), (), star({}), ())
    return {contig.name: contig.replicon for contig in with_replicons(evidence, candidates)}


def test_the_references_tell_chromosomes_and_plasmids_apart():
    assert replicons(
        Contig("a", 50_000, best_match=SECOND),
        Contig("b", 30_000, best_match=PLASMID),
        Contig("c", 20_000, best_match=PLASMID),
        Contig("unknown", 20_000),
        Contig("repeat", 1_200, repeat=True, backbone=False, best_match=FIRST),
    ) == {
        "long": "chromosome",
        "a": "chromosome 2",
        "b": "plasmid 1",
        "c": "plasmid 1",
        "unknown": None,
        "repeat": None,
    }


def test_depth_and_circles_tell_plasmids_that_no_reference_has():
    found = replicons(
        Contig("a", 40_000, depth=1.0),
        Contig("b", 30_000, depth=1.0),
        Contig("deep", 20_000, depth=4.0),
        Contig("ring", 3_000, circular=True, backbone=False),
        joins={"a:R b:L": 0.9, "a:L b:R": 0.9},
    )
    assert list(found.values())[1:] == ["plasmid 1", "plasmid 1", "plasmid 2", "plasmid 3"]


def test_parts_of_one_reference_plasmid_at_two_depths_are_two_plasmids():
    found = replicons(
        Contig("a", 40_000, depth=1.0, best_match=PLASMID),
        Contig("b", 30_000, depth=3.0, best_match=PLASMID),
    )
    assert (found["a"], found["b"]) == ("plasmid 1", "plasmid 2")


def test_a_contig_with_an_open_place_follows_its_possible_neighbours_if_they_agree():
    island, other = Contig("island", 9_000), Contig("p", 50_000, best_match=PLASMID)
    agreeing = {"long:R island:L": 0.45, "long:R island:R": 0.45}
    assert replicons(other, island, joins=agreeing)["island"] == "chromosome"
    split = {"long:R island:L": 0.45, "p:R island:L": 0.45}
    assert replicons(other, island, joins=split)["island"] is None
