from snakemake.iocontainers import Snakemake

from mortflow.base.files import read_json
from mortflow.pipeline.jobs import compute
from mortflow.report.export import with_csv, with_regions

snakemake: Snakemake

# With areas, most of a later run is their pooling, so lines of CSV are not worth keeping for it.
has_areas = read_json(snakemake.input.settings[0])["has_areas"]
compute("audit", snakemake, then=with_regions if has_areas else with_csv)
