"""Pinned packages of conda-forge, each unpacked in a folder of its own. No conda is needed."""

import asyncio
import shutil
from pathlib import Path

from launcher.environment import SetUpError, pyproject, say
from tools.windows.machine import WORK


def pinned(group: str) -> list[str]:
    """One list of `tool.sae.conda` in pyproject.toml."""
    return pyproject()["tool"]["sae"]["conda"][group]


def package(pin: str, platform: str = "win-64") -> Path:
    """The folder of a `name==version`, which is downloaded once."""
    folder = WORK / "conda" / platform / pin.replace("==", "-")
    if not folder.exists():
        say(f"Downloading {pin} for {platform} from conda-forge.")
        unfinished = folder.with_name(f"{folder.name}.part")
        shutil.rmtree(unfinished, ignore_errors=True)
        try:
            asyncio.run(_download(pin, platform, unfinished))
        except Exception as error:  # The client's errors share no narrower class.
            raise SetUpError(
                f"{pin} could not be downloaded from conda-forge: {str(error)[:160]}. "
                "Check the network, and run the same command again."
            ) from error
        unfinished.rename(folder)
    return folder


async def _download(pin: str, platform: str, folder: Path) -> None:
    """Take the version's latest build; of Python, neither the free-threaded nor the debug one."""
    from rattler import Client, Gateway
    from rattler.package_streaming import download_and_extract

    gateway = Gateway(cache_dir=WORK / "conda" / "index")
    [found] = await gateway.query(["conda-forge"], [platform], [pin], recursive=False)
    usual = [one for one in found if not (str(one.build).endswith("t") or "debug" in one.file_name)]
    if not usual:
        raise LookupError("it has no such version")
    record = max(usual, key=lambda one: (one.build_number, one.file_name))
    digest, _ = await download_and_extract(Client(), record.url, folder, record.sha256)
    if digest != record.sha256:
        raise ValueError("its checksum is wrong")
