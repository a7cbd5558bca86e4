"""Go through the Galaxy tutorial in Chromium, and take its screenshots.

    python -m local_galaxy.tutorial FOLDER [WORKSPACE]

FOLDER holds the tutorial's five files, and `python3 -m local_galaxy start` must be running.
"""

import json
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from .config import USER
from .workspace import REPOSITORY

IMAGES = REPOSITORY / "docs" / "galaxy-tutorial" / "images"
DRAFT = "SJM180_contigs.fasta.gz"
REFERENCES = [f"{strain}.fasta.gz" for strain in ("ELS37", "G27", "Gambia94_24", "Puno120")]
PATIENCE_MS = 120_000
# A form redraws itself after each change.
REDRAW_MS = 2_500
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


class Visitor:
    def __init__(self, page: Page, url: str) -> None:
        self.page, self._url = page, url

    def open(self, path: str) -> None:
        self.page.goto(self._url + path)

    def open_tool(self, tool: str) -> None:
        self.open(f"/?tool_id={tool}")
        self.page.wait_for_selector("#execute")
        self.page.wait_for_timeout(REDRAW_MS)

    def field(self, name: str) -> Locator:
        return self.page.locator(f'[id="form-element-{name}"]')

    def choose(self, field: str, *datasets: str) -> None:
        for name in datasets:
            options = self.field(field).locator(".multiselect__option", has_text=name)
            if not options.first.is_visible():
                self.field(field).locator(".multiselect").click()
            options.first.click()
            self.page.wait_for_timeout(REDRAW_MS)
        self.page.keyboard.press("Escape")

    def finished(self, name: str) -> Locator:
        item = self.page.locator('.content-item[data-state="ok"]', has_text=name).first
        item.wait_for()
        return item

    def run(self, output: str) -> Locator:
        self.page.click("#execute")
        return self.finished(output)

    def view(self, dataset: Locator) -> None:
        dataset.locator(".display-btn").click()

    def shoot(self, name: str) -> None:
        self.page.mouse.move(0, 0)
        self.page.wait_for_timeout(2 * REDRAW_MS)
        self.page.screenshot(path=IMAGES / f"{name}.png")


def go_through(visitor: Visitor, folder: Path) -> None:
    page = visitor.page
    visitor.open("/history/create_new_current")
    visitor.open("/")
    page.click("#activity-upload")
    page.locator("#upload-file").first.set_input_files([folder / n for n in (*REFERENCES, DRAFT)])
    visitor.shoot("upload")
    page.locator("#btn-start:visible").click()
    for name in (*REFERENCES, DRAFT):
        visitor.finished(name)

    visitor.open_tool("treecat_run")
    page.fill("input[placeholder='search tools']", "bacteria")
    expect(page.locator(".toolTitle").first).to_contain_text("scaffolds the contigs")
    expect(visitor.field("contigs")).to_contain_text(DRAFT)
    visitor.choose("references", *REFERENCES)
    visitor.field("prefix").locator("input").fill("SJM180")
    visitor.shoot("form")
    visitor.field("results").get_by_text("Interactive report").click()
    report = visitor.run("report (HTML)")
    visitor.view(report)
    report.locator(".content-title").click()
    visitor.shoot("report")
    report.locator(".content-title").click()
    visitor.view(visitor.finished(": joins"))
    visitor.shoot("joins")

    visitor.open_tool("treecat_primers")
    expect(visitor.field("contigs")).to_contain_text("These are treecat's scaffolds")
    visitor.shoot("primers-form")
    visitor.choose("contigs", DRAFT)
    visitor.choose("joins", ": joins")
    visitor.view(visitor.run(": primers"))
    visitor.shoot("primers")

    visitor.open_tool("treecat_export")
    visitor.choose("contigs", DRAFT)
    visitor.choose("agp", "scaffolds (AGP)")
    visitor.field("ncbi").locator(".custom-switch input").check(force=True)
    page.wait_for_timeout(REDRAW_MS)
    visitor.view(visitor.run("left-out list"))
    visitor.shoot("export")


def main(folder: Path, workspace: Path = REPOSITORY / ".galaxy") -> None:
    server = json.loads((workspace / "data" / "server.json").read_text())
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=_OFFLINE
        )
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        visitor = Visitor(page, server["url"])
        visitor.open("/login/start")
        page.fill("#login-form-name", USER)
        page.fill("#login-form-password", server["password"])
        page.click("button[name=login]")
        page.wait_for_selector("#activity-upload")
        try:
            go_through(visitor, folder)
        except Exception:
            page.screenshot(path=workspace / "tutorial-failure.png")
            raise


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
