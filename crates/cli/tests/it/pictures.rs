//! Pictures through Graphviz, and LaTeX through pdfLaTeX.

use crate::harness::{ENDS_WITH_AB, Run, Sandbox, chain, nth_from_end};

const AWKWARD_NAMES: [&str; 10] =
    ["a\"b", "a|b", "a\\N", "<b>", "q_1", "50%", "&amp;", "#$^~", "[x]", "{y"];

/// An ε-NFA with each awkward name as a state and as a symbol.
fn awkward() -> Sandbox {
    let mut builder = powerset_core::NfaBuilder::new();
    let start = builder.state("é日本🙂\n");
    builder.add_start(start);
    for name in AWKWARD_NAMES {
        let (state, symbol) = (builder.state(name), builder.symbol(name));
        builder.add_transition(start, symbol, state).add_epsilon(state, start).add_accepting(state);
    }
    let sandbox = Sandbox::new();
    let nfa = builder.build().unwrap();
    powerset_io::write_path(sandbox.path("a.json"), &nfa, &Default::default()).unwrap();
    sandbox
}

#[test]
fn without_graphviz_the_message_says_so_and_the_old_picture_stays() {
    let sandbox = Sandbox::with("a.mata", ENDS_WITH_AB);
    sandbox.write("a.svg", "old");
    let mut command = sandbox.command();
    command.env("PATH", sandbox.path("")).args(["convert", "a.mata", "-o", "a.svg"]);
    Run::of(command.spawn().unwrap()).fails(2, &["need Graphviz", ".dot file"]);
    assert_eq!(sandbox.names(""), ["a.mata", "a.svg"]);
    assert_eq!(sandbox.read("a.svg"), "old");
}

#[test]
fn a_large_automaton_is_not_drawn_but_its_dot_is_written() {
    let sandbox = Sandbox::with("a.mata", chain(5000, &["a"]));
    sandbox.run("translate a.mata -o a.png").fails(2, &["a.png", "too large to draw"]);
    sandbox.run("translate a.mata -o a.dot").ok();
    assert_eq!(sandbox.names(""), ["a.dot", "a.mata"]);
}

#[test]
#[ignore = "needs Graphviz"]
fn every_kind_of_picture_is_drawn() {
    let sandbox = Sandbox::with("a.mata", ENDS_WITH_AB);
    for command in ["convert a.mata", "union a.mata a.mata", "run a.mata aab --tree"] {
        for (name, magic) in [("x.svg", &b"<?xml"[..]), ("x.PNG", b"\x89PNG"), ("x.pdf", b"%PDF")] {
            sandbox.run(&format!("{command} -o {name}")).ok();
            assert!(sandbox.files("")[name].starts_with(magic), "{command} -o {name}");
        }
    }
    assert!(sandbox.run("convert a.mata --to svg").ok().contains(">{p,q}</text>"));
}

#[test]
#[ignore = "needs Graphviz"]
fn a_tangle_of_hundreds_of_states_and_the_largest_tree_are_drawn() {
    let sandbox = Sandbox::with("a.mata", nth_from_end(8));
    let picture = sandbox.run("convert a.mata --to svg");
    assert_eq!(picture.ok().matches("class=\"edge\"").count(), 2 * 256 + 1);
    let run = sandbox.run(&format!("run a.mata {} --tree -o t.svg", "a".repeat(50)));
    assert!(run.ok().ends_with("accepted\n") && run.stderr.contains("cut short"), "{run:?}");
}

#[test]
#[ignore = "needs Graphviz"]
fn awkward_names_stay_plain_text_in_a_picture() {
    let sandbox = awkward();
    let run = sandbox.run("translate a.json --to svg");
    for name in AWKWARD_NAMES {
        let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
        let xml =
            entities.iter().fold(name.to_owned(), |it, (sign, entity)| it.replace(sign, entity));
        assert!(run.ok().contains(&format!(">{xml}</text>")), "{name}\n{}", run.stdout);
    }
}

/// An ε-NFA whose states, symbols and labels have names that XML forbids or a terminal would obey.
fn with_controls() -> Sandbox {
    let mut builder = powerset_core::NfaBuilder::new();
    let start = builder.state("&#27;");
    builder.add_start(start);
    let names =
        ["\x1b[31m", "a\0", "\x07", "\t\r", "\x7f", "\u{9b}", "\u{fffe}", "\u{ffff}", "&#1;"];
    for (name, label) in names.into_iter().zip((0..).map(powerset_core::LabelId::new)) {
        let (state, symbol) = (builder.state(name), builder.symbol(name));
        builder.add_transition(start, symbol, state).add_epsilon(state, start);
        builder.add_label(state, label).name_label(label, name);
    }
    let sandbox = Sandbox::new();
    let nfa = builder.build().unwrap();
    powerset_io::write_path(sandbox.path("a.json"), &nfa, &Default::default()).unwrap();
    sandbox
}

#[test]
fn text_for_people_holds_no_control_character() {
    let sandbox = with_controls();
    for command in ["translate", "convert", "explain"] {
        for format in ["table", "markdown", "latex", "dot"] {
            if (command, format) != ("explain", "dot") {
                let run = sandbox.run(&format!("{command} a.json --to {format}"));
                assert!(!run.ok().contains(|c: char| c.is_control() && c != '\n'), "{run:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn a_picture_holds_no_character_that_xml_forbids() {
    let sandbox = with_controls();
    for command in ["translate a.json", "convert a.json", "run a.json \x07 --tree"] {
        sandbox.run(&format!("{command} -o a.svg")).ok();
        let svg = sandbox.read("a.svg");
        let is_forbidden =
            |c: char| (c.is_control() && c != '\n') || "\u{fffe}\u{ffff}".contains(c);
        assert!(
            !svg.contains(is_forbidden) && !svg.contains("&#27;") && !svg.contains("&#1;"),
            "{svg}"
        );
        assert!(svg.contains(r"\u{7}") && svg.contains("&amp;#27;"), "{svg}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn latex_compiles_and_shows_awkward_names() {
    let sandbox = awkward();
    for command in ["translate", "convert", "explain"] {
        sandbox.run(&format!("{command} a.json -o a.tex")).ok();
        sandbox.shell("pdflatex -halt-on-error -interaction=nonstopmode a.tex").ok();
        let text = sandbox.shell("pdftotext a.pdf -");
        for name in AWKWARD_NAMES.iter().filter(|name| !name.contains('"')).chain(&["<U+65E5>"]) {
            assert!(text.ok().contains(name), "{command}: {name}\n{}", text.stdout);
        }
    }
}
