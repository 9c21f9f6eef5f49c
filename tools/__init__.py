"""For developers. Each folder is one command, whose first word chooses the module to run.

python -m tools.accuracy [estimators | clusters | models | slips | next_season | hard_cases] FOLDER
python -m tools.accuracy planning FOLDER
python -m tools.accuracy groups VILLAGES.csv
python -m tools.accuracy [seasons | series] PANELS
python -m tools.benchmark [simulation | further_models | survey | groups | importing | window]
python -m tools.make catalogue | district | circles | jodhpur | screenshots
python -m tools.windows check
python tools/build_kit.py windows | linux
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

SHORT_NAMES = {
    "tools.benchmark_models": ("benchmark", "further_models"),
    "tools.benchmark_survey": ("benchmark", "survey"),
    "tools.benchmark_window": ("benchmark", "window"),
    "tools.clusters": ("accuracy", "clusters"),
    "tools.models": ("accuracy", "models"),
    "tools.slips": ("accuracy", "slips"),
    "tools.next_season": ("accuracy", "next_season"),
    "tools.catalogue": ("make", "catalogue"),
    "tools.make_district": ("make", "district"),
    "tools.make_jodhpur": ("make", "jodhpur"),
    "tools.screenshots": ("make", "screenshots"),
}
"""`python -m` takes these too, each for a folder and a word."""


def dispatch(folder: str, words: tuple[str, ...], usual: str = "") -> int | str | None:
    """Call `main` in the module that the command line names, or else in the `usual` one."""
    spec = sys.modules["__main__"].__spec__
    if spec and spec.name in SHORT_NAMES:
        usual = SHORT_NAMES[spec.name][1]
    elif sys.argv[1:] and sys.argv[1] in words:
        usual = sys.argv.pop(1)
    if not usual:
        return f"Name one of: {', '.join(words)}."
    return import_module(f"tools.{folder}.{usual}").main()


class _ShortNames:
    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        if name not in SHORT_NAMES:
            return None
        return spec_from_file_location(
            name, Path(__file__).parent / SHORT_NAMES[name][0] / "__main__.py"
        )


sys.meta_path.append(_ShortNames)
