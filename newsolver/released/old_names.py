"""What a release could import, and where it is now. All names are inside `newsolver`.

When something moves, add it here. `fixtures/released/` lists the names that must keep working.
"""

#: An old module is the very same object as the new one.
MODULES = {
    "cli.crosscheck_decisions": "cli.crosscheck",
    "cli.log_files": "jobs.log_files",
    "cli.reading": "jobs.reading",
    "cli.runs": "jobs.runs",
    "cli.trace_recording": "jobs.recording",
    "cli.traces": "jobs.replaying",
    "decisions.thrift": "decisions.rebase_limit",
    "fuzz.aims": "shrinking.what_must_stay",
    "fuzz.batches": "fuzz.campaigns.batches",
    "fuzz.campaign": "fuzz.campaigns.campaign",
    "fuzz.cluster": "fuzz.campaigns.cluster",
    "fuzz.comparison": "properties.all_engines",
    "fuzz.dice": "fuzz.generators.dice",
    "fuzz.eventful": "fuzz.generators.rare_decisions",
    "fuzz.ground_programs": "fuzz.generators.goals_programs",
    "fuzz.grounding": "properties.rust_oracle",
    "fuzz.hand_over": "released.functions",
    "fuzz.campaigns.smaller_rolls": "released.functions",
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
    "scenarios.setup": "engines.setup",
    **{
        f"search_graph.experiments.{name}": "search_graph.experiments.amended_rules"
        for name in ("cycle_depth", "inductive_cycles", "old_coinduction", "own_usages")
    },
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
    "traces.layouts": "traces.reading.layouts",
    "traces.building": "traces.reading.building",
    "traces.entries": "traces.reading.entries",
    "traces.adoption": "traces.replay.adoption",
    "traces.agreement": "traces.replay.agreement",
    "traces.depths": "traces.replay.depths",
    "traces.naming": "traces.replay.naming",
    "traces.sequences": "traces.replay.sequences",
    "traces.summary": "traces.profile.summary",
    "traces.causes": "traces.profile.causes",
    "traces.habits": "traces.replay.earlier_runs",
    "traces.playback": "traces.replay.driven_graph",
    "traces.player": "traces.replay.root_replayer",
}

_ENDINGS = "search_graph.structures.endings"


def _from(home: str, *moved: str, **renamed: str) -> dict[str, str]:
    return {old: f"{home}:{new}" for old, new in ({each: each for each in moved} | renamed).items()}


#: By the module that had it: each name that is now elsewhere, as `module:attribute`.
NAMES = {
    "cli.chalk_scores": _from("scenarios.chalk_tests", complaint="ChalkCheck.complaint"),
    "cli.diff": _from("jobs.comparing", "Side"),
    "cli.options": _from("jobs.reading", "with_queries")
    | _from("jobs.inputs", "rust_inputs", "scenario_files")
    | _from("engines.setup", flags_of="Setup.flags")
    | _from("released.cargo", "refuse_overwrite"),
    "cli.progress": _from("cli.progress", working="late_progress_bar"),
    "cli.terminal": _from("feedback", "warn"),
    "cli.whole_files": _from("jobs.checking", "checked")
    | _from("jobs.viewing", "as_checked", "is_a_scenario")
    | _from("released.functions", "explain_a_pass"),
    "decisions.explanation.deciding": _from("decisions.explanation.deciding", Run="LoggedRun")
    | _from("released.functions", "deciding_candidate", "deciding_condition"),
    "decisions.writing": _from("jobs.log_files", "LOG_STYLES"),
    **dict.fromkeys(
        ("engines", "engines.base"),
        _from("engines", "names_of", Outcome="EngineAnswer")
        | _from("released.functions", "Options"),
    ),
    "engines.chalk.clauses": _from("engines.chalk.built_in", "structural_clause"),
    "engines.chalk.goals": _from("engines.chalk.inference", "Inference"),
    "engines.traits.assembly": _from("engines.traits.attempts", "ASSUMPTIONS"),
    "engines.traits.conditions": _from("engines.traits.canonical", "NO_ENV", Goal="CanonicalGoal"),
    "fuzz.campaigns.workers": _from("fuzz.campaigns.cluster", "Cluster"),
    "rustc.cargo": _from("released.cargo", "Metadata", "metadata_of", "build"),
    "search_graph.rule_sets.base": {
        name: f"{_ENDINGS}:{kind}.{name}"
        for kind, names in (
            ("Ending", "FIXPOINT UNUSED BAIL OVERFLOW UNCHECKED"),
            ("Drop", "ROOT_DONE RERUN PATH_CHANGES UNUSED_HEAD WRONG_GUESS"),
            ("Drop", "NO_REBASING UNCONFIRMED"),
        )
        for name in names.split()
    },
    "search_graph.structures.usage_counts": _from("released.masks", "inherit_counts"),
    "shrinking.goals_programs": _from("shrinking.deleting", "Reader", "T")
    | _from("shrinking.chalk_text", "reduce_text"),
    "syntax.rust.lowering.constants": _from("released.lowering", "constant_value"),
    "syntax.rust.parsing.macros": _from(
        "syntax.rust.parsing.matching", "FragmentEnd", "matches_of"
    ),
    "traces.replay.root_replayer": _from("traces.replay.root_replayer", Player="RootReplayer")
    | _from("released.functions", "Variant"),
}
_RENAMED = {
    "decisions.rebase_limit": {"Thrifty": "RebaseLimitingSink"},
    "engines.traits.canonical": {"Goal": "CanonicalGoal"},
    "fuzz.hunting.hunt": {"Quarry": "ProgramFamily"},
    "jobs.recording": {"Wishes": "RecordingOptions"},
    "scenarios.chalk_tests": {"Outcome": "ChalkCheck"},
    "scenarios.errors": {"Run": "CheckedRevision"},
    "search_graph.structures.values": {"Run": "PausedRun"},
    "solver": {"Goal": "Question"},
    "traces.debug_text": {"Outcome": "RecordedResult"},
    "traces.replay.driven_graph": {"Playback": "TraceDrivenGraph"},
    "traces.replay.earlier_runs": {"Habits": "EarlierRuns"},
    "traces.records": {"Goal": "RecordedGoal", "Run": "RecordedRun"},
}
NAMES |= {module: _from(module, **names) for module, names in _RENAMED.items()}
