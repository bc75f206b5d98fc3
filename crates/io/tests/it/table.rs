//! Transition tables as people type them and as we write them.

use powerset_core::{Dfa, Nfa, NfaBuilder};
use powerset_io::{Format, ReadOptions};

use crate::random::{self, AWKWARD};
use crate::support::{assert_refused, nfa, read, summary, symbol_names, try_read, write};

const FORMATS: [Format; 4] = [Format::Table, Format::Markdown, Format::Csv, Format::Tsv];
const EXAMPLE: &str = "p | r | p-0-p p-0-q p-1-p q-1-r";

fn detect(text: &str, name: &str) -> Result<powerset_io::Document, powerset_io::Error> {
    powerset_io::read(text.as_bytes(), name, &ReadOptions::new())
}

/// Each text is the example, both when its format is given and when it is detected.
#[track_caller]
fn assert_all_are_the_example(format: Format, texts: &[&str]) {
    for text in texts {
        let given = try_read(format, text);
        for document in [given, detect(text, "pipe")] {
            let nfa =
                document.unwrap_or_else(|error| panic!("{error}\n{text}")).into_nfa().unwrap();
            assert_eq!(summary(&nfa), EXAMPLE, "{text}");
            assert_eq!((nfa.state_count(), symbol_names(&nfa)), (3, vec!["0", "1"]), "{text}");
        }
    }
}

#[test]
fn aligned_text_as_people_type_it() {
    assert_all_are_the_example(
        Format::Table,
        &[
            "δ 0 1\n-> p {p,q} {p}\nq ∅ {r}\n* r ∅ ∅",
            "δ 0 1\n→p { p , q } p\nq {} r\n+r - -\n",
            "δ 0 1\n-> p p, q p\nq - r\nr* Ø Ø\n",
            "δ 0 1\n-> p {p q} p\nq - *r\n*r - -\n",
            "Ends with 01\n\nq 0 1\nq - r\n-> p p,q p\n* r - -\n",
            "# a note\nState table\n      0    1\n-> p  p,q  p\n   q  -    r\n*  r  -    -\n",
            "0 1\n-> p p,q p\nq - r\n* r - -\n",
            "Present state   0   1\n-> p   p,q   p\nq   -   r\n* r   -   -\n",
            "δ     0    1\n-> p  p q  p\n   q       r\n*  r\n",
            "δ\t0\t1\n->\tp\tp,q\tp\n\tq\t-\tr\n*\tr\t-\t-\n",
            "δ\t0\t1\n-> p\tp q\tp\nq\t\tr\n* r\t\t\n",
            "δ    | 0    1\n-----+-------\n-> p | p,q  p\n   q | -    r\n*  r | -    -\n",
            "+-+-+-+\n| | 0 | 1 |\n+-+-+-+\n|->p|p,q|p|\n+-+-+-+\n|q||r|\n|*r|||\n",
            "     | 0   | 1\n-> p | p,q | p\n   q |     | r\n*  r |     |\n",
            "δ   │ 0   │ 1\n────┼─────┼──\n→ p │ p,q │ p\n  q │     │ r\n* r │     │\n",
            "   δ      0      1\nA  ->  p  {p,q}  p\nB      q  -      r\nC  *   r  -      -\n",
        ],
    );
}

#[test]
fn markdown_as_people_type_it() {
    assert_all_are_the_example(
        Format::Markdown,
        &[
            "| δ | 0 | 1 |\n|---|---|---|\n| → p | {p, q} | p |\n| q | | r |\n| \\* r | ∅ | ∅ |\n",
            "# Homework\n\nSome | prose.\n\nState | 0 | 1\n:-:|--|--\n->p | p,q | p\nq | - | r\n*r | - | -\n\nDone.",
            "| | | `0` | **1** |\n|-|-|-|-|\n| -> | **p** | `p,q` | p |\n\n| | *q* | | r |\n| * | r | | |\n",
            "| $\\delta$ | 0 | 1 |\n|-|-|-|\n| $\\to p$ | $\\{p,q\\}$ | p |\n| q | $\\emptyset$ | r |\n| *r | &empty; | |\n",
            "| file | time |\n|-|-|\n| a | 3 |\n\n| δ | 0 | 1 |\n|-|-|-|\n| → p | p,q | p |\n| q | | r |\n| *r | | |\n",
        ],
    );
}

#[test]
fn csv_as_people_and_spreadsheets_save_it() {
    assert_all_are_the_example(
        Format::Csv,
        &[
            "δ,0,1\n-> p,\"{p,q}\",p\nq,,r\n* r,,\n",
            "state, 0, 1\n->p, {p, q}, {p}\nq, {}, {r}\n*r, {}, {}\n",
            "\u{feff};0;1\r\n'->p;p,q;p\r\nq;;r\r\n'+r;;\r\n;;\r\n",
            "sep=;\nδ;0;1\n→p;\"p,q\";p\nq;-;r\n*r;-;-",
            "My NFA,,,,\n,,,,\n,state,0,1,\n->,p,\"p,q\",p,\n,q,,r,\n*,r,,,\n",
            "\"\",\"0\",\"1\"\n\"q\",\"\",\"r\"\n\"->p\",\"p,q\",\"p\"\n\"*r\",\"\",\"\"\n",
            "δ\t0\t1\n->p\tp,q\tp\nq\t\tr\n*r\t\t\n",
        ],
    );
}

#[test]
fn every_spelling_of_epsilon() {
    for epsilon in ["ε", "ϵ", "λ", "eps", "EPS", "epsilon"] {
        let nfa = read(Format::Table, &format!("δ a {epsilon}\n->* p p q\nq - -"));
        assert_eq!((summary(&nfa), nfa.epsilon_count()), ("p | p | p-a-p p-ε-q".into(), 1));
    }
}

#[test]
fn a_column_may_stand_for_several_symbols() {
    let nfa = read(Format::Table, "δ +,- 8..11 a-c x, y ( ) , else\n-> p p - - - - - - p");
    let symbols = "+ - 8 9 10 11 a b c x y ( ) , else";
    assert_eq!(symbol_names(&nfa).join(" "), symbols);
    assert_eq!(summary(&nfa), "p |  | p-+-p p---p p-else-p");
    assert_eq!(nfa.alphabet().other(), nfa.alphabet().find("else"));
    let both = read(Format::Table, "δ else \"else\"\n-> p p -");
    assert_eq!(symbol_names(&both), ["else'", "else"]);
}

#[test]
fn states_may_be_numbers_like_the_symbols() {
    for header in ["δ 0 1", "Q 0 1", "0 1", "Parity of ones\n0 1", "Parity of ones\nstate 0 1"] {
        let nfa = read(Format::Table, &format!("{header}\n1 1 0\n->* 0 0 1"));
        assert_eq!(summary(&nfa), "0 | 0 | 0-0-0 0-1-1 1-0-1 1-1-0", "{header}");
    }
}

#[test]
fn a_cell_that_names_a_row_is_that_state() {
    let dfa = read(Format::Table, "δ a\n-> {p} { q, p }\n{p,q} [p,r]\n[p,r] {}\n* ∅ -");
    assert_eq!(summary(&dfa), "{p} | ∅ | [p,r]-a-∅ {p,q}-a-[p,r] {p}-a-{p,q}");
}

#[test]
fn faults_are_reported_where_they_are() {
    assert_refused(
        Format::Table,
        &[
            ("δ a\n-> p {p,z}", "2:9", "state `z` has no row of its own"),
            ("δ a\n-> {p} {p,q}", "2:8", "state `{p,q}` has no row of its own"),
            ("δ a b\nq z z\n-> p p q", "2:3", "state `z` has no row"),
            ("Q a b\nq y z\n-> p p p", "2:3", "state `y` has no row"),
            ("δ a\n-> p p\np p", "3:1", "`p` has a row already"),
            ("δ a\n* p p", "2:1", "no start state"),
            ("δ a b\n-> p p", "2:7", "(2), found 1"),
            ("δ a b\n-> p p p p", "2:10", "(2), found 3"),
            ("δ a\n-> p {p", "2:6", "closing bracket"),
            ("δ 0..9 5\n-> p p p", "1:8", "`5` is in the header twice"),
            ("δ 9..0\n-> p p", "1:3", "a range that ascends"),
            ("δ 0..999999999\n-> p p", "1:3", "memory limit"),
            ("δ     a     b\n-> p  p p", "2:7", "cannot tell one cell from several"),
            ("", "1:1", "found none"),
        ],
    );
    assert_refused(
        Format::Csv,
        &[
            ("δ,a\n->p,\"p\n", "2:5", "never closed"),
            ("δ,a\n->p,\"p\"q\n", "2:8", "closing quote"),
            ("δ,a,b\n->p,p\n", "2:6", "(2), found 1"),
            ("δ,a,,b\n->p,p,p,p\n", "2:7", "no symbol above"),
            ("δ,a\n->p,p\n,p\n", "3:1", "the name of a state"),
        ],
    );
}

#[test]
fn other_documents_are_not_automata() {
    for (name, text) in [
        (
            "README.md",
            "# Tool\n\n* fast\n* small\n\n> a quote\n\n| Flag | Use |\n|-|-|\n| -v | more |\n",
        ),
        ("README.md", "Write:\n```\nδ a\n-> p p\n```\n```\n| δ | a |\n|-|-|\n| → p | p |\n```\n"),
        ("results.md", "| Δ | time |\n|-|-|\n| * ours | 1.5 |\n| foma | - |\n"),
        ("results.md", "| step | gain |\n|-|-|\n| → tuned | 2x |\n| > 1 GB | - |\n"),
        ("expected.tsv", "file\tstates\tminimal\na.mata\t3\t3\nb.mata\t-\t-\n"),
        ("runs.csv", "id,parent,depth\n1,1,2\n2,1,1\n"),
        ("notes.txt", "To do\n-> write tests\n* and more\n"),
    ] {
        let error = detect(text, name).expect_err(text);
        assert!(error.is_not_an_automaton(), "{error}\n{text}");
    }
    assert!(!detect("δ,a\n->p,z\n", "broken.csv").unwrap_err().is_not_an_automaton());
}

#[test]
fn what_is_written() {
    let nfa = nfa("%Initial p\n%Final p\np a p\np a q_1\nq_1 + p\np ε q_1");
    let markdown = "\
| δ     | +   | a        | ε      |
|-------|-----|----------|--------|
| →\\* p | ∅   | {p,q\\_1} | {q\\_1} |
| q\\_1  | {p} | ∅        | ∅      |
";
    assert_eq!(write(Format::Markdown, &nfa), markdown);
    let csv = "δ,'+,a,ε\n→* p,∅,\"{p,q_1}\",\"{q_1}\"\nq_1,\"{p}\",∅,∅\n";
    assert_eq!(write(Format::Csv, &nfa), csv);
}

#[test]
fn a_dfa_has_names_in_its_cells_and_an_nfa_has_sets() {
    let nfa = read(Format::Table, "δ 0..9 a..f g\n-> p p - p");
    let dfa = Dfa::try_from(&nfa).unwrap();
    assert_eq!(write(Format::Table, &dfa), "δ      0–9  a–f  g\n->  p  p    -    p\n");
    assert_eq!(
        write(Format::Table, &Nfa::from(&dfa)),
        "δ      0–9  a–f  g\n->  p  {p}  ∅    {p}\n"
    );
}

#[test]
fn every_name_reads_back_exactly() {
    let sets = ["p", "q", "{p}", "{p,q}", "{q, p}", "{{p}}", "p,q", "∅", "{}", "-", "Ø", "\"p\""];
    let marks =
        ["δ", "State", "A", "B", "q*", "**b**", "'=x", "''", "---", "│", "`c`", "$x$", "{", "a;b"];
    let mixed = [AWKWARD, &marks].concat();
    for seed in 0..1500 {
        let names = [&sets[..], &marks, &mixed][seed as usize % 3];
        let original = random::nfa(&mut random::rng(seed), names, names, seed % 2 == 0);
        for format in FORMATS {
            let text = write(format, &original);
            let copy = try_read(format, &text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert!(copy.into_nfa().unwrap() == original, "{format}, seed {seed}:\n{text}");
            if let Ok(dfa) = Dfa::try_from(&original) {
                let text = write(format, &dfa);
                assert!(read(format, &text) == original, "{format}, seed {seed}:\n{text}");
            }
        }
    }
}

#[test]
fn an_automaton_without_states_or_symbols_reads_back() {
    let mut builder = NfaBuilder::new();
    let stateless = builder.clone().build().unwrap();
    let p = builder.state("p");
    builder.add_start(p);
    for nfa in [stateless, builder.build().unwrap(), nfa("p a p").trim()] {
        for format in FORMATS {
            assert_eq!(read(format, &write(format, &nfa)), nfa, "{format}");
        }
    }
}

#[test]
fn no_cell_is_a_formula() {
    let names = ["=1+1", "+x", "-", "@SUM(A1)", "\t=x", "a;=b"];
    for seed in 0..100 {
        let nfa = random::nfa(&mut random::rng(seed), &names, &names, false);
        let texts = [
            Some(write(Format::Csv, &nfa)),
            Dfa::try_from(&nfa).ok().map(|it| write(Format::Csv, &it)),
        ];
        for text in texts.iter().flatten() {
            let mut is_quoted = false;
            let is_end = |c| {
                is_quoted ^= c == '"';
                !is_quoted && ",;\t\n".contains(c)
            };
            for cell in text.split(is_end) {
                let content = cell.strip_prefix('"').unwrap_or(cell);
                assert!(!content.starts_with(['=', '+', '-', '@', '\t']), "{text}");
            }
        }
    }
}

#[test]
fn dot_merges_the_labels_of_an_edge() {
    let nfa = read(Format::Table, "δ a..z \",\" ε\n-> p q q q\n* q - p -");
    let expected = r#"digraph {
  rankdir=LR;
  alphabet="a–z, \",\"";
  node [shape=circle];
  __start0 [shape=none, label="", width=0, height=0];
  s0 [label="p"];
  s1 [label="q", shape=doublecircle];
  __start0 -> s0;
  s0 -> s1 [label="a–z, \",\", ε"];
  s1 -> s0 [label="\",\""];
}
"#;
    assert_eq!(write(Format::Dot, &nfa), expected);
}

#[test]
fn an_explanation_needs_subsets_and_a_notation_for_prose() {
    let nfa = nfa("%Initial p\np a p");
    let dfa = Dfa::try_from(&nfa).unwrap();
    let error =
        |format| powerset_io::write_explanation(Vec::new(), &nfa, &dfa, format, 9).unwrap_err();
    assert!(error(Format::Table).to_string().contains("kept its subsets"));
    assert!(error(Format::Csv).to_string().contains("not csv"));
}

#[test]
fn a_symbol_that_looks_like_a_class_is_quoted_and_once_was_not() {
    let original = nfa("%Alphabet [a-z] <eps>\n%Initial ★p\n%Final ★p\n★p [a-z] ★p\n★p <eps> ★p");
    for format in FORMATS {
        assert_eq!(read(format, &write(format, &original)), original, "{format}");
    }
    assert!(write(Format::Table, &original).contains("\"[a-z]\"  \"<eps>\""));
    let released = try_read(Format::Table, "δ       [a-z]  <eps>\n->* ★p  {★p}   {★p}\n").unwrap();
    assert_eq!((released.warnings().len(), released.automata()), (2, &[original][..]));
}
