"""What a release could import, and where it is now. All names are inside `newsolver`.

When something moves, add it here. `fixtures/released/` lists the names that must keep working.
"""

#: An old module is the very same object as the new one.
MODULES = {
    "fuzz.aims": "shrinking.what_must_stay",
    "fuzz.batches": "fuzz.campaigns.batches",
    "fuzz.campaign": "fuzz.campaigns.campaign",
    "fuzz.cluster": "fuzz.campaigns.cluster",
    "fuzz.comparison": "properties.all_engines",
    "fuzz.dice": "fuzz.generators.dice",
    "fuzz.eventful": "fuzz.generators.rare_decisions",
    "fuzz.ground_programs": "fuzz.generators.goals_programs",
    "fuzz.grounding": "properties.rust_oracle",
    "fuzz.hand_over": "fuzz.campaigns.smaller_rolls",
    "fuzz.minimizing": "shrinking.scenarios",
    "fuzz.oracle": "properties.oracle",
    "fuzz.properties": "properties",
    "fuzz.reduction": "shrinking.goals_programs",
    "fuzz.rust_crates": "fuzz.generators.rust_whole_files",
    "fuzz.rust_cuts": "shrinking.rust_cuts",
    "fuzz.rust_cycles": "fuzz.generators.rust_cycles",
    "fuzz.rust_programs": "fuzz.generators.rust_queries",
    "fuzz.rust_reduction": "shrinking.rust_files",
    "fuzz.shapes": "fuzz.generators.goals_shapes",
    "fuzz.shrinking": "fuzz.campaigns.findings",
    "fuzz.workers": "fuzz.campaigns.workers",
    "logic.binders": "logic.types.binders",
    "logic.bodies": "logic.rust_items.bodies",
    "logic.built_in": "logic.rust_rules.built_in",
    "logic.chalk_programs": "logic.rust_items.chalk_programs",
    "logic.dyn_compatibility": "logic.rust_rules.dyn_compatibility",
    "logic.elaboration": "logic.rust_rules.elaboration",
    "logic.erasure": "logic.rust_items.erasure",
    "logic.impl_index": "logic.rust_rules.impl_index",
    "logic.implied_bounds": "logic.rust_rules.implied_bounds",
    "logic.inference": "logic.types.inference",
    "logic.items": "logic.rust_items.items",
    "logic.locality": "logic.rust_rules.locality",
    "logic.objects": "logic.rust_rules.objects",
    "logic.queries": "logic.types.queries",
    "logic.regions": "logic.types.regions",
    "logic.spans": "logic.rust_items.spans",
    "logic.terms": "logic.types.terms",
    "logic.traits": "logic.rust_items.traits",
    "logic.variance": "logic.rust_rules.variance",
    "logic.well_formed": "logic.rust_rules.well_formed",
    "search_graph.candidates": "search_graph.structures.candidates",
    "search_graph.endings": "search_graph.structures.endings",
    "search_graph.global_cache": "search_graph.structures.global_cache",
    "search_graph.guards": "search_graph.rule_sets.guards",
    "search_graph.narrator": "search_graph.logging.narrator",
    "search_graph.observer": "search_graph.logging.observer",
    "search_graph.paths": "released.masks",
    "search_graph.provisional_cache": "search_graph.structures.provisional_cache",
    "search_graph.released": "released.subclasses",
    "search_graph.rules": "search_graph.rule_sets.base",
    "search_graph.rustc_1_100": "search_graph.rule_sets.rustc_1_100",
    "search_graph.rustc_1_85": "search_graph.rule_sets.rustc_1_85",
    "search_graph.rustc_1_96": "search_graph.rule_sets.rustc_1_96",
    "search_graph.sets": "search_graph.structures.sets",
    "search_graph.stack": "search_graph.structures.stack",
    "search_graph.state": "search_graph.structures.state",
    "search_graph.usage_counts": "search_graph.structures.usage_counts",
    "search_graph.values": "search_graph.structures.values",
    "search_graph.variants": "search_graph.rule_sets.variants",
    "syntax.rust.manifests": "rustc.packages",
}

_ENDINGS = "search_graph.structures.endings"

#: By the module that had it: each name that has moved, as `module:attribute`.
NAMES = {
    "cli.options": {
        "with_queries": "cli.reading:with_queries",
        "refuse_overwrite": "released.cargo:refuse_overwrite",
    },
    "decisions.writing": {"LOG_STYLES": "cli.log_files:LOG_STYLES"},
    "engines.chalk.clauses": {"structural_clause": "engines.chalk.built_in:structural_clause"},
    "engines.chalk.goals": {"Inference": "engines.chalk.inference:Inference"},
    "engines.traits.assembly": {"ASSUMPTIONS": "engines.traits.attempts:ASSUMPTIONS"},
    "engines.traits.conditions": {"NO_ENV": "engines.traits.canonical:NO_ENV"},
    "fuzz.campaigns.workers": {"Cluster": "fuzz.campaigns.cluster:Cluster"},
    "rustc.cargo": {
        name: f"released.cargo:{name}" for name in ("Metadata", "metadata_of", "build")
    },
    "search_graph.rule_sets.base": {
        **{
            name: f"{_ENDINGS}:Ending.{name}"
            for name in ("FIXPOINT", "UNUSED", "BAIL", "OVERFLOW", "UNCHECKED")
        },
        **{
            name: f"{_ENDINGS}:Drop.{name}"
            for name in (
                *("ROOT_DONE", "RERUN", "PATH_CHANGES", "UNUSED_HEAD"),
                *("WRONG_GUESS", "NO_REBASING", "UNCONFIRMED"),
            )
        },
    },
    "shrinking.goals_programs": {
        "Reader": "shrinking.deleting:Reader",
        "T": "shrinking.deleting:T",
        "reduce_text": "shrinking.chalk_text:reduce_text",
    },
    "syntax.rust.lowering.constants": {"constant_value": "released.lowering:constant_value"},
    "syntax.rust.parsing.macros": {
        "FragmentEnd": "syntax.rust.parsing.matching:FragmentEnd",
        "matches_of": "syntax.rust.parsing.matching:matches_of",
    },
}
