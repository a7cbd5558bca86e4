"""The choices that a user can make, and their defaults."""

import re
from collections.abc import Collection
from dataclasses import Field, dataclass, field, fields
from typing import Any, Literal, NamedTuple, TypeVar

from treecat_lib.errors import TreecatError
from treecat_lib.wording import some_of

T = TypeVar("T")

Step = Literal["score", "order"]

_LARGEST = 10**9
# With what treecat adds, a name stays within the 50 characters that NCBI allows.
LONGEST_PREFIX = 30


class MethodOption(NamedTuple):
    """An option of one method, whose name begins the option's."""

    step: Step
    unit: str
    meaning: str
    least: float = 0
    most: float = _LARGEST


def _option(default: T, *description: Any) -> T:
    return field(default=default, metadata={"option": MethodOption(*description)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Options of a run. Each has a command-line flag of the same name."""

    method: str = "consensus"
    min_probability: float = 0.5
    # Shorter contigs are not ordered. None leaves the choice to the method.
    min_contig_length: int | None = None
    # Seconds that the search for the best order may take.
    time_limit: float = 60.0
    threads: int = 1
    # Also write one sequence for each replicon of the reference `like`, by default the nearest
    # finished one.
    pseudomolecules: bool = False
    like: str | None = None
    # Begins the name of every sequence that is written.
    prefix: str = ""

    treecat_indel_sd: int = _option(
        10_000, "score", "BP", "spread of insertions and deletions at tree distance 1 (sigma 1)", 1
    )
    treecat_lost_mean: int = _option(2_000, "score", "BP", "mean size of a lost fragment (mu)")
    treecat_lost_sd: int = _option(1_000, "score", "BP", "spread of that size (sigma 2)", 1)
    treecat_lost_weight: float = _option(
        0.1, "score", "SHARE", "weight of lost fragments in the score (phi)", 0, 1
    )

    oslay_match_gap: int = _option(
        10_000, "score", "BP", "matches this near each other on a diagonal are summarised as one"
    )
    oslay_end_distance: int = _option(
        10_000, "score", "BP", "a match this near a contig end sets a connector"
    )
    oslay_height_difference: int = _option(
        10_000, "score", "BP", "connectors this near each other in the reference can be joined"
    )
    oslay_min_match: int = _option(0, "score", "BP", "shorter summarised matches are ignored")
    oslay_trim_ends: bool = _option(False, "score", "", "ignore unmatched contig ends")
    oslay_keep_repeats: bool = _option(False, "score", "", "let repeats set connectors too")

    pga_iterations: int = _option(5_000, "order", "N", "generations of the genetic algorithm", 1)
    pga_population: int = _option(60, "order", "N", "orders in its population", 2, 10_000)
    pga_beta: float = _option(
        3.0, "order", "X", "importance of nearness against the pheromone trail", 0, 50
    )
    pga_q0: float = _option(
        0.8, "order", "P", "chance of taking the best next contig and not a random one", 0, 1
    )
    pga_rho: float = _option(0.8, "order", "SHARE", "persistence of the trail", 0, 0.999)
    pga_seed: int = _option(1, "order", "N", "seed of the random numbers")
    pga_runs: int = _option(
        1, "order", "N", "runs with successive seeds, to count how often each join recurs", 1, 100
    )

    def __post_init__(self) -> None:
        if not 0 <= self.min_probability <= 1:
            raise TreecatError("the minimum probability must lie between 0 and 1; try 0.5.")
        if self.min_contig_length is not None and self.min_contig_length < 1:
            raise TreecatError("the minimum contig length must be at least 1; try 1000.")
        if not self.time_limit > 0:
            raise TreecatError("the time limit must be above 0 seconds; try 60.")
        if self.threads < 1:
            raise TreecatError("the number of threads must be at least 1; try 2.")
        if self.like and not self.pseudomolecules:
            raise TreecatError("--like shapes the pseudomolecules; add --pseudomolecules.")
        if not re.fullmatch(
            rf"([A-Za-z0-9][\w.-]{{0,{LONGEST_PREFIX - 1}}})?", self.prefix, re.ASCII
        ):
            raise TreecatError(
                f"the prefix may have up to {LONGEST_PREFIX} letters, digits, dots, dashes and "
                "underscores, and begins with a letter or digit; try isolate7."
            )
        for setting, option in method_options("score") + method_options("order"):
            if not option.least <= getattr(self, setting.name) <= option.most:
                raise TreecatError(
                    f"{flag_of(setting)} must lie between {option.least:,} and {option.most:,}; "
                    f"try {setting.default}."
                )


def check_like(settings: Settings, labels: Collection[str]) -> None:
    """Refuse pseudomolecules that would have no reference to follow."""
    if settings.pseudomolecules and not labels:
        raise TreecatError("pseudomolecules follow a reference; give --references.")
    if settings.like and settings.like not in labels:
        raise TreecatError(
            f'no reference has the label "{settings.like}"; '
            f"give --like one of {some_of(sorted(labels), 10)}."
        )


def method_options(step: Step) -> list[tuple[Field[Any], MethodOption]]:
    described = ((f, f.metadata["option"]) for f in fields(Settings) if f.metadata)
    return [(setting, option) for setting, option in described if option.step == step]


def flag_of(setting: Field[Any]) -> str:
    return "--" + setting.name.replace("_", "-")


def idle_flags(settings: Settings, step: Step, method: str) -> list[str]:
    """The options of this step that were changed, but belong to another method."""
    return [
        flag_of(setting)
        for setting, _ in method_options(step)
        if getattr(settings, setting.name) != setting.default
        and not setting.name.startswith(f"{method}_")
    ]
