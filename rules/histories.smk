rule estimate_histories:
    input:
        birth_history=table("birth_history"),
        fertility_history=table("fertility_history"),
        sibling_history=table("sibling_history"),
        ages_at_death=table("ages_at_death"),
        settings=settings_of("histories"),
    output:
        **outputs("histories"),
    log:
        logs("histories/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: birth and sibling histories"
    script:
        "../scripts/estimate_histories.py"
