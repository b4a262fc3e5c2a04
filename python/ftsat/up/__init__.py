"""The engines `ftsat` and `ftsat-opt` for unified-planning, which `pip install "ftsat[up]"` installs."""

from __future__ import annotations

from importlib.util import find_spec

if find_spec("unified_planning") is None:
    raise ModuleNotFoundError('ftsat.up needs unified-planning: pip install "ftsat[up]"', name="unified_planning")

from unified_planning.environment import Environment, get_environment

from ._engine import FtsatEngine, FtsatOptimalEngine

__all__ = ["FtsatEngine", "FtsatOptimalEngine", "register"]


def register(environment: Environment | None = None) -> None:
    """Adds both engines to an environment, by default the global one. A second call changes nothing."""
    factory = get_environment(environment).factory
    for name, engine in (("ftsat", FtsatEngine), ("ftsat-opt", FtsatOptimalEngine)):
        if name not in factory.engines:
            factory.add_engine(name, __name__, engine.__name__)
