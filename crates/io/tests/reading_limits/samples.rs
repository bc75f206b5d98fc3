//! Inputs that are large, and small ones that stand for much.

use powerset_core::{Nfa, NfaBuilder};
use powerset_io::Format::{self, *};
use powerset_io::WriteOptions;

pub struct Sample {
    pub name: String,
    pub format: Format,
    pub bytes: Vec<u8>,
    /// Under this share of the memory that it really takes, it must be read.
    pub most_charged_percent: usize,
}

fn sample(name: &str, format: Format, bytes: impl Into<Vec<u8>>) -> Sample {
    let name = format!("{format}, {name}");
    Sample { name, format, bytes: bytes.into(), most_charged_percent: 300 }
}

fn each(count: usize, joint: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(joint)
}

fn ring(count: usize) -> Nfa {
    let mut builder = NfaBuilder::new();
    let symbols = ["0", "1"].map(|name| builder.symbol(name));
    let states = Vec::from_iter((0..count).map(|index| builder.state(&format!("q{index}"))));
    for (index, &from) in states.iter().enumerate() {
        builder.add_transition(from, symbols[0], states[(index + 1) % count]);
        builder.add_transition(from, symbols[1], states[index * 7 % count]).add_accepting(from);
    }
    builder.add_start(states[0]);
    builder.build().unwrap()
}

fn written(format: Format, states: usize) -> Vec<u8> {
    let mut text = Vec::new();
    powerset_io::write(&mut text, &ring(states), format, &WriteOptions::new()).unwrap();
    text
}

const MATA: &str = "@NFA-explicit\n%Initial q0\n%Final q1\n";
const KEYS: &str = "Start: q0\nAccept: q1\n";
const JSON_KEYS: &str = r#""initial_state": "q0", "final_states": ["q1"]"#;

fn drawing(body: String) -> String {
    format!("digraph {{ s [shape=point]; s -> p0; p1 [shape=doublecircle];\n{body}}}")
}

fn jflap(labels: String) -> String {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    let edge = |it| format!("<transition><from>0</from><to>1</to><read>{it}</read></transition>");
    let edges = String::from_iter(labels.lines().map(edge));
    format!("<structure><type>fa</type><automaton>{states}{edges}</automaton></structure>")
}

fn anml(count: usize, set: impl Fn(usize) -> String) -> String {
    let elements = each(count, "\n", |i| {
        format!(
            r#"<state-transition-element id="e{i}" symbol-set="{}" start="all-input">
            <activate-on-match element="e{}"/><report-on-match reportcode="r{i}"/>
            </state-transition-element>"#,
            set(i),
            i / 2
        )
    });
    format!("<anml><automata-network>{elements}</automata-network></anml>")
}

/// A ring of states, each of which goes on if its one variable is true.
fn mona(count: usize) -> String {
    let statuses = each(count, " ", |i| ["1", "-1"][i % 2].into());
    let roots = each(count, " ", |i| (2 * i).to_string());
    let rows =
        each(count, "", |i| format!(" 0 {} {}\n -1 {i} 0\n", 2 * i + 1, 2 * ((i + 1) % count) + 1));
    format!(
        "MONA DFA\nnumber of variables: 1\nvariables: X\norders: 2\nstates: {count}\ninitial: 0\n\
         bdd nodes: {}\nfinal: {statuses}\nbehaviour: {roots}\nbdd:\n{rows}end\n",
        2 * count
    )
}

/// They are read as wide automata.
pub fn wide() -> Vec<Sample> {
    let (text, mut json) = (mona(30_000), Vec::new());
    let options = powerset_io::ReadOptions::new().diagrams(true);
    let document = powerset_io::read(text.as_bytes(), "ring", &options).unwrap();
    powerset_io::write_wide(&mut json, document.wide_automata(), Json, &WriteOptions::new())
        .unwrap();
    vec![sample("diagrams", Mona, text), sample("diagrams", Json, json)]
}

/// Each takes about a megabyte or a few.
pub fn plain() -> Vec<Sample> {
    let strict = [Mata, Vtf, Att, Ba, Aut, Timbuk, Walnut, Json].map(|it| (it, 20_000, 180));
    let loose = [Dot, Jflap, Table, Markdown, Csv, Tsv].map(|it| (it, 2000, 250));
    let own = |(format, states, most_charged_percent)| Sample {
        most_charged_percent,
        ..sample("as written", format, written(format, states))
    };
    let mut samples = Vec::from_iter(strict.into_iter().chain(loose).map(own));
    let long = written(Mata, 90_000);
    samples.push(Sample { most_charged_percent: 160, ..sample("in blocks", Mata, &*long) });
    samples.push(sample("compressed", Mata, zstd::bulk::compress(&long, 1).unwrap()));

    let n = 2000;
    let text = String::from_utf8(written(Mata, 10_000)).unwrap();
    let node = |i: usize| {
        format!(
            r#"{{"id": "e{i}", "type": "hState", "enable": "always", "report": true, "outputDefs":
            [{{"activate": [{{"id": "e{}"}}]}}], "attributes": {{"symbolSet": "a", "reportId": {i}}}}}"#,
            i / 2
        )
    };
    let by_state = each(n, ", ", |i| format!(r#""q{i}": {{"a": ["q{}", "q0"]}}"#, i / 2));
    let row = |i: usize, gap: &str| format!("q{i}{gap}q{}{gap}q{}", i + 1, i / 2);
    let rows = |gap: &str| each(n, "\n", |i| row(i, gap)).replace(&format!("q{n}"), "q0");
    let mata = |name, body: String| sample(name, Mata, MATA.to_owned() + &body);
    let symbolic = |kind, body: String| sample(kind, Mata, MATA.replace("explicit", kind) + &body);
    samples.extend([
        sample("UTF-16", Mata, Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))),
        sample("DOS", Mata, [b"# caf\xe9\r\n", text.replace('\n', "\r\n").as_bytes()].concat()),
        sample("sections", Mata, MATA.repeat(n)),
        mata("long names", each(300, "\n", |i| format!("{0}x{i} {0}{i} q0", "n".repeat(1000)))),
        mata("many symbols", each(20_000, "\n", |i| format!("q0 s{i}x q1"))),
        mata("ε-moves", each(30_000, "\n", |i| format!("p{i}x () q0"))),
        mata("long keys", format!("%Final {}", each(20_000, " | ", |i| format!("q{i}")))),
        symbolic("intervals", each(n, "\n", |i| format!("q{i} [{}-{}] q0", 10 + i, 40 + i))),
        symbolic("bits", each(12, "\n", |i| format!("q{i} a{i} q0"))),
        sample("a ring", Mona, mona(30_000)),
        sample("machines", Att, "0\t1\ta\ta\n1\n--\n".repeat(n)),
        sample("ε-moves", Att, each(30_000, "\n", |i| format!("{i}\t{}\t@0@\t@0@", i + 1))),
        sample("elements", Anml, anml(n, |i| format!("[\\x{:02x}]", i % 256))),
        sample("nodes", Mnrl, format!(r#"{{"nodes": [{}]}}"#, each(n, ",\n", node))),
        sample("by state", Json, format!(r#"{{{JSON_KEYS}, "transitions": {{{by_state}}}}}"#)),
        sample("flow", Yaml, format!("start: q0\naccept: q1\ntransitions: {{{by_state}}}")),
        sample(
            "blocks",
            Yaml,
            format!(
                "start: q0\naccept: q1\ntransitions:\n{}",
                each(n, "\n", |i| format!("  q{i}:\n    a: q{}", i / 2))
            ),
        ),
        sample("literal", List, format!("x = {{{JSON_KEYS}, 'transitions': {{{by_state}}}}}")),
        sample(
            "keyed",
            List,
            KEYS.to_owned() + &each(n, "\n", |i| format!("q{i}, a -> q{}", i / 2)),
        ),
        sample(
            "libfsm",
            List,
            each(5 * n, "\n", |i| format!("{i} -> {} \"a\";", i / 2)) + "start: 0; end: 1;",
        ),
        sample("aligned", Table, format!("{KEYS}\nstate  a  b\n{}", rows("  "))),
        sample("ruled", Markdown, format!("{KEYS}\nstate | a | b\n--|--|--\n{}", rows(" | "))),
        sample("typed", Csv, format!("state,a,b\n->*{}", rows(","))),
        sample(
            "wide",
            Csv,
            format!("state,{}\n->*p{}", each(n, ",", |i| format!("s{i}")), ",p".repeat(n)),
        ),
        sample("a range", List, format!("{KEYS}q0, 0..9999 -> q1")),
    ]);
    samples
}

/// Each would take far more than four megabytes.
pub fn expanding() -> Vec<Sample> {
    let n = 1500;
    let names = |prefix: &str| each(n, ", ", |i| format!("\"{prefix}{i}\""));
    let long = "s".repeat(20_000);
    let dfa = |symbols: String, classes: String| {
        format!(
            r#"{{"format": "powerset-automaton", "version": 1, "type": "dfa", "start": 0,
            "alphabet": {{"symbols": [{symbols}]}}, "classes": [[{classes}]], "accepting": [],
            "transitions": [{}]}}"#,
            each(n, ",", |_| "[[0,0]]".into())
        )
    };
    let chain = each(n, "", |i| format!("p{i} -> p{};", i + 1));
    let bit_pairs = |name: &str| each(14, " | ", |i| format!("(a{i} & {name}{})", 40 - i));
    vec![
        sample(
            "long aliases",
            Yaml,
            format!(
                "x: &a {long}\ntransitions:\n  q0: {{a: [{}]}}\nstart: q0",
                each(n, ",", |_| "*a".into())
            ),
        ),
        sample(
            "else",
            Dot,
            drawing(each(n, "\n", |i| {
                format!("p{i} -> p0 [label=s{i}]; p{i} -> p1 [label=else];")
            })),
        ),
        sample("default label", Dot, drawing(format!("edge [label=\"1..{n}\"]; {chain}"))),
        sample(
            "default labels of states",
            Dot,
            drawing(format!(
                "accepts_with=\"all labels\"; edge [label=a]; node [xlabel=\"{}\"]; {chain}",
                each(n, ",", |i| i.to_string())
            )),
        ),
        sample("subgraphs", Dot, drawing(format!("{{{0}}} -> {{{0}}} [label=a]", names("p")))),
        sample("stars", Walnut, format!("{}\n0 1\n{}-> 0\n", "msd_2 ".repeat(18), "* ".repeat(18))),
        sample("tuples", Walnut, "msd_1000 msd_1000\n0 1\n"),
        sample("ranges", Jflap, jflap("[!-&#x10ffff;]".into())),
        sample("long word", Jflap, jflap("a".repeat(300_000))),
        sample("namespaces", Jflap, each(3000, "", |i| format!("<a xmlns:n{i}='x'>"))),
        sample("sets", Anml, anml(n, |i| if i < 256 { format!("\\x{i:02x}") } else { "*".into() })),
        sample(
            "minterms",
            Mata,
            MATA.replace("explicit", "bits") + &each(16, "\n", |i| format!("q0 a{i} q1")),
        ),
        sample(
            "diagrams",
            Mata,
            MATA.replace("explicit", "bits")
                + &format!("q0 {} q1\nq0 {} q1", bit_pairs("b"), bit_pairs("c")),
        ),
        sample(
            "nested ranges",
            Mata,
            MATA.replace("explicit", "intervals")
                + &each(n, "\n", |i| format!("q0 [10-{}] q1", 20 + i)),
        ),
        sample("classes", Json, dfa(names("s"), each(n, ",", |i| i.to_string()))),
        sample(
            "lists in a move",
            Json,
            format!(
                r#"{{{JSON_KEYS}, "transitions": [{{"from": "q0", "symbol": [{}], "to": [{}]}}]}}"#,
                names("s"),
                names("q")
            ),
        ),
        sample(
            "empty values",
            Json,
            format!(r#"{{{JSON_KEYS}, "transitions": [{}0]}}"#, "0,".repeat(200_000)),
        ),
        sample("range", List, format!("{KEYS}q0, 0..999999 -> q1")),
        sample("class", List, format!("{KEYS}Alphabet: a, [\\u0100-\\U0010ffff]\nq0, a -> q1")),
        sample(
            "complements",
            List,
            format!(
                "{KEYS}Alphabet: {}\n{}",
                each(n, ", ", |i| format!("s{i}")),
                each(n, "\n", |i| format!("q0, Σ - {{s{i}}} -> q1"))
            ),
        ),
        sample(
            "moves of one state",
            List,
            format!("{KEYS}q0, a -> q1\n$q_0$: {}", each(n, ", ", |i| format!("s{i} -> q1"))),
        ),
        sample("empty cells", Csv, format!("state,a\n->p,p\n{}", ",".repeat(300_000))),
        sample(
            "stripped tabs",
            Tsv,
            format!(
                "state\t{}\n->{}",
                each(900, "\t", |i| format!("s{i}")),
                each(900, "\n", |i| format!("q{i}\tq0"))
            ),
        ),
        sample("bomb", Mata, zstd::bulk::compress(&[b'\n'; 1 << 20], 1).unwrap().repeat(100)),
    ]
}

/// Each would take terabytes.
pub fn astronomical() -> Vec<Sample> {
    let aliases = each(50, "\n", |i| format!("k{0}: &a{0} [*a{i}, *a{i}]", i + 1));
    let names = each(5000, ",", |i| format!("\"q{i}\""));
    vec![
        sample("aliases", Yaml, format!("k: &a0 x\n{aliases}\ntransitions: *a50")),
        sample(
            "stars",
            Walnut,
            format!("msd_1000 msd_1000 msd_1000\n0 1\n{}", "* * * -> 0\n".repeat(99)),
        ),
        sample(
            "ranges",
            List,
            KEYS.to_owned() + &each(99, "\n", |i| format!("q0, {i}..99999999 -> q1")),
        ),
        sample(
            "lists in a move",
            Json,
            format!(
                r#"{{{JSON_KEYS}, "transitions": [{{"from": [{names}], "symbol": [{names}], "to": [{names}]}}]}}"#
            ),
        ),
    ]
}
