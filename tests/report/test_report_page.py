"""report.html in a real browser."""

import json
import shutil

import pytest
from helpers import CONTIGS, REFERENCES, needs, random_bases, read_table, write_fasta
from made_drafts import noisy

from tools.cli import main
from treecat_lib.io.sequences import read_genome
from treecat_lib.model.genome import Record

pytestmark = needs("chromium")

# Else the browser itself calls best match.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a run's report. It must log nothing, and ask for nothing but itself."""
    page, complaints, requests, opened = browser.new_page(), [], [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: requests.append(request.url))

    def call(outdir):
        opened.append((outdir / "report.html").as_uri())
        page.goto(opened[-1])
        return page

    yield call
    page.close()
    assert (complaints, requests) == ([], opened)


def run(outdir, *flags, contigs=CONTIGS, references=REFERENCES):
    arguments = ["run", "--contigs", contigs, "--references", *references, "--outdir", outdir]
    assert main([*map(str, (*arguments, *flags)), "--quiet"]) == 0
    return outdir


def column(page, section, number):
    return page.locator(f"#{section} tbody td:nth-child({number})").all_text_contents()


def test_it_opens_with_the_answer_and_names_the_closing_joins(example, visit):
    page = visit(example)
    assert page.inner_text("h1").startswith("2 scaffolds hold ")
    for scaffold in json.loads((example / "summary.json").read_text())["scaffolds"]:
        sentence = page.inner_text(f"header p:has-text('{scaffold['name']} is circular')")
        assert all(end in sentence for end in scaffold["closing_join"].split(" to "))


def test_sorting_and_filtering(example, visit):
    page, rows = visit(example), read_table(example / "contigs.tsv")
    lengths = sorted(int(row["length"]) for row in rows)
    for expected in (lengths, lengths[::-1]):
        page.click("#contigs th:has-text('Length')")
        assert column(page, "contigs", 2) == [f"{length:,}" for length in expected]
    page.fill("#contigs input", "SCAFFOLD_2")
    wanted = {row["contig"] for row in rows if row["scaffold"] == "scaffold_2"}
    assert set(column(page, "contigs", 1)) == wanted
    page.select_option("#contigs select", "unplaced")
    assert page.inner_text("#contigs output") == "0 rows"

    made = read_table(example / "joins.tsv")
    assert column(page, "joins", 1) == [f"{row['contig_a']}:{row['end_a']}" for row in made]
    page.click("#joins th:has-text('Probability')")
    shown = [float(text) for text in column(page, "joins", 3)]
    assert shown == pytest.approx(sorted(float(row["probability"]) for row in made), abs=0.01)
    page.select_option("#joins select", "closing")
    assert sorted(column(page, "joins", 7)) == ["closes scaffold_1", "closes scaffold_2"]


@pytest.mark.parametrize("method", ["consensus", "treecat"])
def test_choosing_a_join_shows_who_is_for_and_against_it(visit, tmp_path, method):
    shuffled = noisy(b"".join(r.bases for r in read_genome(CONTIGS).records), 0.08, 1)
    opponent = write_fasta(tmp_path / "opponent.fasta", [Record("chromosome", shuffled)])
    page = visit(run(tmp_path, "--method", method, references=[*REFERENCES, opponent]))
    made = read_table(tmp_path / "joins.tsv")
    assert any(row["references_against"] for row in made)
    assert method == "consensus" or any(row["alternative"] for row in made)
    for number, row in enumerate(made):
        page.locator("#joins tbody tr").nth(number).click()
        assert page.inner_text("#detail h3") == "{contig_a}:{end_a} to {contig_b}:{end_b}".format(
            **row
        )
        for side in ("for", "against"):
            listed = page.locator(f"#detail .{side} li").all_text_contents()
            assert ",".join(sorted(item.split()[0] for item in listed)) == row[f"references_{side}"]
        assert page.inner_text("#detail .alternative p").startswith(row["alternative"] or "None")


def test_the_figures_answer_the_pointer(example, visit):
    page = visit(example)
    page.click("#plots button:has-text('Previous')")
    last = page.locator("#plots option").last.text_content()
    assert page.locator("#plots figure:visible").count() == 1
    assert page.get_attribute("#plots figure:visible svg", "aria-label").endswith(last)
    frame = page.locator("#plots figure:visible [data-link='plot 0']")
    frame.hover(position={"x": 50, "y": frame.bounding_box()["height"] - 3})
    assert page.inner_text("#plots output").startswith(f"{read_genome(CONTIGS).names[0]},")

    page.fill("#contigs input", "nothing has this name")
    contig = page.locator("#layout [data-link^=contig]").last
    contig.click()
    assert contig.text_content().startswith(page.inner_text("#contigs .chosen td") + ",")
    line = page.locator("#layout [data-link^=join]").first
    line.dispatch_event("click")
    assert all(end in line.text_content() for end in page.inner_text("#detail h3").split(" to "))


def test_names_stay_text(visit, tmp_path):
    marks = ["</script><img>", "<!--<script>", "\"'&lt;", "=1+1", "</title><img>"]
    records = read_genome(CONTIGS).records
    renamed = [r._replace(name=f"{marks[n % len(marks)]}{n}") for n, r in enumerate(records)]
    contigs = write_fasta(tmp_path / "<img>.fa", renamed)
    page = visit(run(tmp_path / "out", "--labels", *marks[:3], contigs=contigs))
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    assert sorted(column(page, "contigs", 1)) == sorted(record.name for record in renamed)
    assert sorted(page.locator("#plots option").all_text_contents()) == sorted(marks[:3])
    assert page.title() == "<img> · treecat"


def test_many_contigs_and_no_joins(visit, tmp_path):
    records = [Record(f"c{n}", random_bases(600 + n, n)) for n in range(1_100)]
    page = visit(run(tmp_path / "out", contigs=write_fasta(tmp_path / "crumbs.fa", records)))
    assert page.inner_text("h1") == "Nothing could be joined"
    assert page.inner_text("#contigs output") == "the first 1,000 of 1,100 rows"
    page.click("#contigs button:has-text('Show more')")
    assert len(column(page, "contigs", 1)) == 1_100
