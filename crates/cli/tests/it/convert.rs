use crate::harness::{ENDS_WITH_AB, Sandbox, nth_from_end};

#[test]
fn the_dfa_goes_to_standard_output_in_the_format_of_the_input() {
    let run = Sandbox::new().pipe("convert -", "p\na,p->p\na,p->q\nq\n");
    assert_eq!(run.ok(), "q0\na,q0->q1\na,q1->q1\nq1\n");
    assert_eq!(run.stderr, "");
}

#[test]
fn the_extension_picks_the_format_unless_to_does() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    for (output, format) in
        [("out.ba", "ba"), ("out.ba.gz", "ba"), ("out", "mata"), ("out.mata --to ba", "ba")]
    {
        assert_eq!(sandbox.run(&format!("convert in.mata -o {output}")).ok(), "");
        let name = output.split(' ').next().unwrap();
        let info = sandbox.run(&format!("info {name} --json")).json();
        assert_eq!((&info["format"], &info["states"]), (&format.into(), &3.into()), "{output}");
    }
    assert_eq!(sandbox.files(".")["out.ba.gz"][..2], [0x1f, 0x8b]);
    sandbox.run("convert in.mata -o out.mtaa").fails(2, &["out.mtaa", "--to"]);
}

#[test]
fn stats_hold_every_figure() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    sandbox.run("convert in.mata -o out.mata --stats stats.json --threads 3").ok();
    let stats: serde_json::Value = serde_json::from_str(&sandbox.read("stats.json")).unwrap();
    let counts = ["nfa_states", "nfa_transitions", "symbols", "dfa_states", "dfa_transitions"];
    assert_eq!(counts.map(|name| stats[name].as_u64().unwrap()), [3, 4, 2, 3, 6]);
    assert_eq!(stats["threads"], 3);
    for name in ["read_seconds", "convert_seconds", "write_seconds", "peak_memory_bytes"] {
        assert!(stats[name].as_f64().unwrap() > 0.0, "{name}");
    }
}

#[test]
fn stats_never_replace_an_automaton() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    sandbox.run("convert in.mata --stats ./in.mata").fails(2, &["would replace"]);
    sandbox.run("convert in.mata -o out.json --stats out.json").fails(2, &["would replace"]);
    assert_eq!(sandbox.read("in.mata"), ENDS_WITH_AB);
}

#[test]
fn complete_adds_the_sink() {
    let sandbox = Sandbox::with("in.ba", "p\na,p->q\nq\n");
    assert_eq!(sandbox.run("convert in.ba --no-output").json()["dfa_states"], 2);
    assert_eq!(sandbox.run("convert in.ba --no-output --complete").json()["dfa_states"], 3);
}

#[test]
fn states_are_named_as_asked() {
    let sandbox = Sandbox::with("in.mata", ENDS_WITH_AB);
    assert!(sandbox.run("convert in.mata --names letters").ok().contains("\nA a B\n"));
    assert!(sandbox.run("convert in.mata --names ids").ok().contains("\nq0 a q1\n"));
    assert!(sandbox.run("convert in.mata --names subsets").ok().contains("{p,q}"));
}

#[test]
fn threads_and_sets_do_not_change_the_bytes() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(13));
    let expected = sandbox.run("convert in.mata --threads 1");
    for options in
        ["--threads 7", "--sets bits", "--sets lists", "--sets sorted-lists", "--sets roaring"]
    {
        assert!(sandbox.run(&format!("convert in.mata {options}")).ok() == expected.ok());
    }
}

#[test]
fn a_forced_set_representation_is_the_only_one_that_the_engine_considers() {
    let log = |options| {
        Sandbox::new()
            .pipe(&format!("convert - --no-output -vv {options}"), &nth_from_end(13))
            .stderr
    };
    let (auto, forced) = (log(""), log("--sets roaring"));
    assert!(auto.contains("BitSlices") && !forced.contains("BitSlices"), "{auto}\n{forced}");
}

#[test]
fn no_section_is_dropped() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(2) + &nth_from_end(3));
    assert_eq!(sandbox.run("convert in.mata").ok().matches("@NFA").count(), 2);
    assert_eq!(sandbox.run("convert in.mata --no-output").json()["dfa_states"], 4 + 8);
    assert_eq!(sandbox.run("convert in.mata --no-output --section 2").json()["dfa_states"], 8);
    sandbox.run("convert in.mata --to ba").fails(2, &["2 sections", "--section"]);
    sandbox.run("convert in.mata --section 3").fails(2, &["in.mata", "no section 3"]);
}

#[test]
fn bad_input_is_named_and_the_old_output_survives() {
    let sandbox = Sandbox::with("in.mata", "@NFA-explicit\n%Initial p\np a\n");
    sandbox.write("out.mata", "old");
    sandbox.run("convert in.mata -o out.mata").fails(2, &["in.mata:3:"]);
    sandbox.run("convert absent.mata -o out.mata").fails(2, &["absent.mata", "hint:"]);
    assert_eq!(sandbox.read("out.mata"), "old");
}

#[test]
fn a_missing_folder_is_found_before_the_work() {
    let sandbox = Sandbox::with("in.mata", nth_from_end(40));
    sandbox.run("convert in.mata -o absent/out.mata --max-states 9").fails(2, &["absent/out.mata"]);
}

#[test]
fn every_method_gives_the_same_minimal_dfa_and_is_named() {
    // Once in q3, always in q3: 8 subsets, but only 4 classes of words.
    let sandbox = Sandbox::with("in.mata", nth_from_end(3) + "q3 a q3\nq3 b q3\n");
    let stats = sandbox.run("convert in.mata --minimize --verify -o auto.mata --stats -").json();
    assert_eq!(stats["dfa_states"], 4);
    assert!(stats["method"].as_str().is_some_and(|method| method != "auto"));
    assert!(stats["verify_seconds"].is_f64());
    for method in powerset_convert::Method::ALL.iter().filter(|method| method.name() != "auto") {
        let arguments =
            format!("convert in.mata --minimize --method {method} -o out.mata --stats -");
        assert_eq!(sandbox.run(&arguments).json()["method"], method.name());
        assert_eq!(sandbox.read("out.mata"), sandbox.read("auto.mata"));
    }
    sandbox.run("convert in.mata --method auto").fails(2, &["--minimize"]);
}

#[test]
fn all_subsets_are_counted_before_they_are_built() {
    let sandbox = Sandbox::with("small.mata", ENDS_WITH_AB);
    sandbox.write("large.mata", nth_from_end(70));
    assert_eq!(sandbox.run("convert small.mata --all-subsets --no-output").json()["dfa_states"], 8);
    sandbox.run("convert large.mata --all-subsets").fails(3, &["limit"]);
}

#[test]
fn small_tables_show_subsets_and_large_ones_ids() {
    let table = |n| Sandbox::new().pipe("convert - --to table", &nth_from_end(n)).ok().to_owned();
    assert!(table(2).contains("{q0,q1}"));
    assert!(table(9).contains("q511") && !table(9).contains("{q0,"));
}

#[test]
fn json_has_the_subsets_when_asked() {
    let convert =
        |option| Sandbox::new().pipe(&format!("convert - --to json {option}"), ENDS_WITH_AB);
    assert!(!convert("").ok().contains("\"r\""));
    assert!(convert("--keep-subsets").ok().contains("\"r\""));
}

#[test]
fn jflap_labels_are_literal_unless_asked() {
    let file = "<structure><type>fa</type><state id=\"0\"><initial/><final/></state>\
        <transition><from>0</from><to>0</to><read>0,1</read></transition></structure>";
    let literal = Sandbox::new().pipe("convert - --no-output", file);
    assert_eq!(literal.json()["dfa_states"], 3);
    assert!(literal.stderr.starts_with("warning:") && literal.stderr.contains("--jflap-labels"));
    let lists = Sandbox::new().pipe("convert - --no-output --jflap-labels lists", file);
    assert_eq!((&lists.json()["dfa_states"], &*lists.stderr), (&1.into(), ""));
}
