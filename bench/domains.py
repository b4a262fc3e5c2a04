"""Where a PDDL problem's domain is."""

from pathlib import Path

from tools.shell import INPUT_ERROR, Failure


def find_domain(problem: Path) -> Path:
    """By Fast Downward's rules."""
    names = [
        "domain.pddl",
        f"{problem.stem}-domain{problem.suffix}",
        f"{problem.name[:3]}-domain.pddl",
        f"domain_{problem.name}",
        f"domain-{problem.name}",
    ]
    for name in names:
        if (problem.parent / name).is_file():
            return problem.parent / name
    raise Failure(f"no domain file beside {problem}; looked for {', '.join(names)}", INPUT_ERROR)
