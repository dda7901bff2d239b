rule estimate_maternal_mortality:
    input:
        sisters=table("sisters"),
        tfr=earlier(rules.estimate_fertility.output.links),
        settings=settings_of("maternal_mortality"),
    output:
        **outputs("maternal_mortality"),
    log:
        logs("maternal_mortality/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: maternal mortality"
    script:
        "../scripts/estimate_maternal_mortality.py"


rule estimate_household_maternal:
    input:
        maternal_deaths=table("maternal_deaths"),
        births=table("births"),
        deaths=table("deaths"),
        population=table("population"),
        births_factor=earlier(rules.estimate_fertility.output.links),
        two_censuses=earlier(rules.estimate_death_distribution.output.links),
        one_census=earlier(rules.estimate_one_census.output.links),
        settings=settings_of("household_maternal"),
    output:
        **outputs("household_maternal"),
    log:
        logs("household_maternal/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: maternal deaths in the household"
    script:
        "../scripts/estimate_household_maternal.py"
