import shutil

import numpy as np
import pytest
from helpers import compute, run_cli
from hypothesis import settings
from playwright.sync_api import sync_playwright

from mortflow.base import paths

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def quiet_nan():
    with np.errstate(all="ignore"):
        yield


@pytest.fixture(scope="session")
def example():
    """A bundled example's results by name, computed once."""
    done = {}

    def results(name):
        if name not in done:
            done[name] = compute(paths.examples()[name])
        return done[name]

    return results


@pytest.fixture(scope="session")
def examples_run(tmp_path_factory):
    """All the bundled examples through the command line: the folder, and what was printed."""
    out = tmp_path_factory.mktemp("examples")
    return out, run_cli("run", "--out", out)


@pytest.fixture(scope="module")
def browser():
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if not found:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found, args=["--disable-background-networking"]
        )
