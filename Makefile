PYTHON ?= python3
BIN := .venv/bin

.PHONY: run app test lint docs messages bench bundle clean

run: .venv/run.done
	$(BIN)/mortflow run $(ARGS)

app: .venv/run.done
	$(BIN)/mortflow app $(or $(ARGS),studies)

test: .venv/dev.done
	$(BIN)/pytest -n auto --dist loadgroup $(ARGS)

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/run.done
	$(BIN)/python docs/update_tables.py

messages: .venv/run.done
	$(BIN)/python -m mortflow.locale.extraction

bench: .venv/run.done
	$(BIN)/python -m compileall -q src
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/districts.py
	$(BIN)/python benchmarks/intervals.py
	$(BIN)/python benchmarks/small_counts.py
	$(BIN)/python benchmarks/cluster_intervals.py

bundle: .venv/dev.done
	$(BIN)/python bundle/build.py

clean:
	rm -rf .venv .snakemake

.venv/run.done: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/dev.done: .venv/run.done
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@
