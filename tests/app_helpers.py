"""The app in a browser, and in this process."""

import re
import subprocess
import sys
from contextlib import contextmanager

import yaml
from helpers import mokola
from werkzeug.test import Client

from mortflow.app.folder import Folder
from mortflow.app.pages import create_app
from mortflow.app.server import Guard

HAND_WRITTEN = """\
# Our census.
title: 'Mokola: "the town"'   # as printed
rounds:
  2006: 2007.0
tables:
  children: children.csv  # from volume 2
  parents: {file: parents.csv}
settings:
  # Chosen by the committee.
  family: north
  standard: african
  # Ask before changing this.
  orphanhood: {mean_age: {mother: 26}}
"""


@contextmanager
def in_a_browser(browser, folder):
    command = [sys.executable, "-m", "mortflow", "app", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        address = re.search(r"http://127.0.0.1:\d+/\S+", server.stdout.readline())[0]
        page, trouble = browser.new_page(viewport={"width": 1280, "height": 720}), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: trouble.append(dialog.message))
        page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r.url))
        page.set_default_timeout(60_000)
        page.goto(address)
        page.server = server
        try:
            yield page
        finally:
            page.close()
            server.terminate()
    assert not trouble


class Visitor:
    """Talks to the app in this process, with no socket."""

    def __init__(self, root):
        self.guard = Guard(create_app(Folder(root), None), 8123)
        self.client, self.study = Client(self.guard), root / "town"
        self.study.mkdir()
        (self.study / "study.yaml").write_text(HAND_WRITTEN, encoding="utf-8")
        for kind in ("children", "parents"):
            mokola(kind).to_csv(self.study / f"{kind}.csv", index=False)

    def ask(self, path, data=None, status=None, **options):
        url, options["base_url"] = f"/{self.guard.token}/study/town/{path}", "http://127.0.0.1:8123"
        response = self.client.open(url, method="POST" if data else "GET", data=data, **options)
        assert response.status_code in ([status] if status else [200, 302]), response.text
        return response.text

    def link(self, file):
        """The page of the table or survey with this title."""
        return re.search(rf'href="[^"]*/town/([^"]*)">{re.escape(file)}<', self.ask(""))[1]

    def drop(self, path, page="add", status=None):
        with path.open("rb") as file:
            return self.ask(page, {"files": (file, path.name)}, status)

    def date(self, date, label=""):
        return {"was": "", "label": label, "date": date, "inquiry": ""}

    @property
    def given(self):
        return yaml.safe_load(self.text)

    @property
    def text(self):
        return (self.study / "study.yaml").read_text(encoding="utf-8")
