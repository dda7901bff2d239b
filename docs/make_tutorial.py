"""Writes the tutorial's simulated files, and takes its pictures by following it in Chromium."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from playwright.sync_api import Page, expect, sync_playwright

from mortflow.simulate import Scenario, districts, tables

FOLDER = Path(__file__).with_name("tutorial")
SCENARIO = Scenario(regions=9, provinces=1, rounds=(2020.0,), people=150_000, noise=True)
NAMES = ("Amba", "Bero", "Cali", "Dova", "Elim", "Fara", "Gosi", "Hale", "Iru")
DISTRICTS = dict(zip(SCENARIO.region_names, NAMES, strict=True))
TITLES = {
    "population": "Population by district, sex and age group (simulated)",
    "deaths": "Deaths in the last 12 months by district, sex and age group (simulated)",
    "children": "Children ever born and dead by district and age of mother (simulated)",
}


def write_files() -> None:
    given = {kind: table.replace(DISTRICTS) for kind, table in tables(SCENARIO).items()}
    with pd.ExcelWriter(FOLDER / "census.xlsx", engine="xlsxwriter") as book:
        for number, (kind, title) in enumerate(TITLES.items(), 1):
            table = given[kind].drop(columns="round").rename(columns={"region": "District"})
            if kind == "deaths":
                wide = table.pivot_table(kind, "age", ["District", "sex"], sort=False)
                table = wide.astype(int).T.reset_index().T.reset_index()
            sheet = f"Table {number}"
            table.to_excel(book, sheet_name=sheet, startrow=1, index=False, header=kind != "deaths")
            book.sheets[sheet].write_string(0, 0, f"{sheet}. {title}")
    shapes = districts.boundaries(SCENARIO)
    for shape, name in zip(shapes["features"], (*NAMES[:-1], "Irou"), strict=True):
        shape["properties"] = {"NAME": name}
    (FOLDER / "districts.geojson").write_text(json.dumps(shapes), encoding="utf-8")


def follow(page: Page) -> None:
    def click(name: str, role: str = "button") -> None:
        with page.expect_navigation():
            page.get_by_role(role, name=name).first.click()  # type: ignore[arg-type]

    page.get_by_label("Its title").fill("Mortality in Simland, 2020")
    click("Start")
    with page.expect_navigation():
        page.set_input_files("[name=files]", [FOLDER / "census.xlsx", FOLDER / "districts.geojson"])
    page.get_by_role("row", name="Table 2").get_by_role("combobox").select_option("deaths")
    click("Add these sheets")
    click("Table 2", "link")
    click("Read these cells")
    page.screenshot(path=FOLDER / "cells.png")
    click("Data", "link")
    page.locator("[name=date]").fill("2020-01-01")
    page.get_by_label("It is").select_option("census")
    page.get_by_label("Who reported").select_option("household")
    click("Save")
    page.screenshot(path=FOLDER / "data.png")
    click("Areas and maps", "link")
    page.get_by_label("The name of the whole").fill("Simland")
    page.get_by_label("Iru: Its name").fill("Irou")
    page.screenshot(path=FOLDER / "areas.png")
    click("Save the areas")
    click("Data", "link")
    click("Run")
    expect(page.frame_locator("iframe").locator(".map")).to_have_count(3, timeout=200_000)
    page.screenshot(path=FOLDER / "results.png")


def main() -> None:
    write_files()
    with tempfile.TemporaryDirectory() as studies, sync_playwright() as playwright:
        command = [sys.executable, "-m", "mortflow", "app", studies, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1180, "height": 880})
                page.goto(re.findall(r"http://\S+", next(iter(app.stdout or ())))[0])
                follow(page)
            finally:
                app.terminate()


if __name__ == "__main__":
    main()
