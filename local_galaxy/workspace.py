"""The folder that holds Galaxy, planemo and everything that they write."""

import logging
import shutil
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

log = logging.getLogger(__name__)

REPOSITORY = Path(__file__).resolve().parent.parent
PINNED = REPOSITORY / "containers" / "requirements.txt"

UV = "uv==0.13.15"
# The oldest release that the wrappers' profile allows, and the newest. Each with what it lacks.
GALAXIES = {
    # Its fastapi-slim shares its files with fastapi, so both must have one version.
    "25.0": ("galaxy==25.0.4", "psycopg2-binary", "fastapi==0.115.12"),
    "26.1": ("galaxy==26.1.2", "psycopg[binary]==3.3.10"),
}
PLANEMO = "planemo==0.75.47"

# What the archive and the image are built from.
SOURCES = (
    *(".shed.yml", "LICENSE", "README.md", "pyproject.toml"),
    *("containers", "test-data", "tool_xml", "tools", "treecat_lib"),
)


class Failure(Exception):
    """A step failed; the message says which, and where to look."""


def call(*command: str | Path, env: dict[str, str] | None = None) -> str:
    """Run a program that must succeed, and return what it printed."""
    try:
        done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise Failure(f"{command[0]} is not installed.") from None
    if done.returncode:
        raise Failure(f"`{' '.join(map(str, command))}` failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@dataclass(frozen=True)
class Workspace:
    root: Path
    galaxy: str = max(GALAXIES)

    @property
    def suite(self) -> Path:
        """The unpacked Tool Shed archive."""
        return self.root / "suite"

    @property
    def source(self) -> Path:
        """A copy of the sources. shed_lint wants its path to end as the repository's URL does."""
        url = (REPOSITORY / ".shed.yml").read_text().split("remote_repository_url:")[1].split()[0]
        return self.root.joinpath("source", *url.rstrip("/").split("/")[-2:])

    @property
    def archive(self) -> Path:
        return self.root / "treecat.tar.gz"

    @property
    def wrappers(self) -> list[Path]:
        return sorted(self.suite.glob("treecat_*.xml"))

    @property
    def postgres_driver(self) -> str:
        return "psycopg2" if "psycopg2-binary" in GALAXIES[self.galaxy] else "psycopg"

    def program(self, environment: str, name: str) -> Path:
        return self.root / environment / "bin" / name

    def installed(self, path: str) -> Path:
        """A file of a package in Galaxy's environment."""
        return next((self.root / "galaxy").glob(f"lib/*/site-packages/{path}"))

    def planemo(self, *arguments: str | Path) -> list[str | Path]:
        return [self.program("planemo", "planemo"), "--directory", self.root / "cache", *arguments]

    def install(self) -> None:
        """Fetch what is missing. Nothing else needs the network, but for building the image."""
        self.root.mkdir(parents=True, exist_ok=True)
        if not self.program("uv", "uv").exists():
            call(sys.executable, "-m", "venv", self.root / "uv")
            call(self.program("uv", "pip"), "install", UV)
        # This Galaxy pins a certifi that cannot be installed beside its other pins.
        overrides = self.root / "overrides.txt"
        overrides.write_text("certifi\n")
        self._environment("planemo", PLANEMO)
        self._environment("galaxy", *GALAXIES[self.galaxy], "--override", str(overrides))
        # Jobs get the libraries alone, so treecat itself has to come from the archive.
        pins = [line for line in PINNED.read_text().splitlines() if "==" in line]
        self._environment("jobs", *pins)

    def copy_sources(self) -> None:
        shutil.rmtree(self.source, ignore_errors=True)
        self.source.mkdir(parents=True)
        for name in SOURCES:
            copy = shutil.copytree if (REPOSITORY / name).is_dir() else shutil.copy
            copy(REPOSITORY / name, self.source / name)

    def build_suite(self) -> None:
        """Build the Tool Shed archive, and unpack it as a server would."""
        self.copy_sources()
        call(*self.planemo("shed_build", self.source))
        Path(f"{self.source}.tar.gz").replace(self.archive)
        # In place, since a running Galaxy drops a tool whose file is gone for a moment.
        with tarfile.open(self.archive) as archive:
            archive.extractall(self.suite, filter="data")
            shipped = {self.suite / name for name in archive.getnames()}
        for path in set(self.suite.rglob("*")) - shipped:
            if path.is_file():
                path.unlink()

    def _environment(self, name: str, *requirements: str) -> None:
        folder = self.root / name
        receipt, wanted = folder / "installed.txt", "\n".join(requirements)
        if receipt.exists() and receipt.read_text() == wanted:
            return
        log.info("Installing into %s.", folder)
        uv = self.program("uv", "uv")
        call(uv, "venv", "--clear", "--python", sys.executable, folder)
        call(uv, "pip", "install", "--python", folder, *requirements)
        receipt.write_text(wanted)
