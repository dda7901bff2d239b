# A rule for each theme. The stages' declarations say which theme each is in and what it reads, and
# `inputs_of` names those files: see docs/contributing.md.


rule estimate_child_mortality:
    input:
        unpack(inputs_of("children")),
    output:
        results=results_of("children"),
    log:
        logs("children/{shard}"),
    resources:
        mem_mb=memory(1200),
        runtime=10,
    message:
        "{wildcards.run}: child mortality and its level"
    script:
        "../scripts/estimate_child_mortality.py"


rule adjust_ages:
    input:
        unpack(inputs_of("ages")),
    output:
        results=results_of("ages"),
    log:
        logs("ages/{shard}"),
    resources:
        mem_mb=memory(1200),
        runtime=10,
    message:
        "{wildcards.run}: quality and adjustment of ages"
    script:
        "../scripts/adjust_ages.py"


rule estimate_adult_mortality:
    input:
        unpack(inputs_of("adults")),
    output:
        results=results_of("adults"),
    log:
        logs("adults/{shard}"),
    resources:
        mem_mb=memory(1500),
        runtime=10,
    message:
        "{wildcards.run}: adult mortality from relatives"
    script:
        "../scripts/estimate_adult_mortality.py"


rule correct_deaths:
    input:
        unpack(inputs_of("deaths")),
    output:
        results=results_of("deaths"),
    log:
        logs("deaths/{shard}"),
    resources:
        mem_mb=memory(1200),
        runtime=10,
    message:
        "{wildcards.run}: censuses and reported deaths"
    script:
        "../scripts/correct_deaths.py"


rule build_life_tables:
    input:
        unpack(inputs_of("life_tables")),
    output:
        results=results_of("life_tables"),
    log:
        logs("life_tables/{shard}"),
    resources:
        mem_mb=memory(1500),
        runtime=10,
    message:
        "{wildcards.run}: life tables"
    script:
        "../scripts/build_life_tables.py"


rule make_best_estimate:
    input:
        unpack(inputs_of("best_estimate")),
    output:
        results=results_of("best_estimate"),
    log:
        logs("best_estimate/{shard}"),
    priority: AFTER_THE_AREAS
    resources:
        mem_mb=memory(1200),
        runtime=10,
    message:
        "{wildcards.run}: the best estimate"
    script:
        "../scripts/make_best_estimate.py"


rule pool_areas:
    input:
        unpack(inputs_of("areas")),
    output:
        results=results_of("areas"),
    log:
        logs("areas/{shard}"),
    resources:
        mem_mb=memory(2500),
        runtime=20,
    message:
        "{wildcards.run}: pooling the small areas"
    script:
        "../scripts/pool_areas.py"
