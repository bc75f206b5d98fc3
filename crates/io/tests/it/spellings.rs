//! Random automata, written in random mixes of the spellings that people use. Each is read with its
//! language or refused, and few are refused.

use std::collections::BTreeMap;

use powerset_core::{Nfa, NfaBuilder};
use powerset_io::ReadOptions;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::random;
use crate::support::{same_language, summary};

const ROUNDS: u64 = 100;

#[test]
fn any_mix_of_spellings_keeps_the_language_or_is_refused() {
    type Shape = fn(&mut Writer) -> String;
    let shapes: [(&str, Shape); 5] = [
        ("table", Writer::table),
        ("moves", Writer::row_for_each_move),
        ("list", Writer::list),
        ("tree", Writer::tree),
        ("drawing", Writer::drawing),
    ];
    let mut faults = Vec::new();
    for (shape, write) in shapes {
        let mut refusals = Vec::new();
        for seed in 0..ROUNDS {
            let mut writer = Writer::new(seed);
            let text = write(&mut writer);
            match powerset_io::read(text.as_bytes(), "pipe", &ReadOptions::new())
                .and_then(|it| it.into_nfa())
            {
                Ok(copy) if same_language(&copy, &writer.nfa()) => {}
                Ok(copy) => {
                    faults.push(format!("{shape} {seed} is misread as {}\n{text}", summary(&copy)))
                }
                Err(error) => refusals.push(format!("{shape} {seed}: {error}\n{text}")),
            }
        }
        if refusals.len() as u64 > ROUNDS / 20 {
            faults.extend(refusals);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

struct Writer {
    rng: ChaCha8Rng,
    states: Vec<&'static str>,
    /// The last may be the spelling of ε.
    symbols: Vec<&'static str>,
    has_epsilon: bool,
    start: usize,
    accepting: Vec<usize>,
    /// The targets for each source and symbol that have any.
    moves: BTreeMap<(usize, usize), Vec<usize>>,
}

impl Writer {
    fn new(seed: u64) -> Self {
        let mut rng = random::rng(seed);
        let names = [
            "q0 q1 q2 q3",
            "A B C D",
            "0 1 2 3",
            "1 2 3 4",
            "s_0 s_1 s_2 s_3",
            "p q r s",
            "even odd done stuck",
        ];
        let count = rng.random_range(2..=4);
        let states: Vec<_> = names.choose(&mut rng).unwrap().split(' ').take(count).collect();
        let mut symbols: Vec<_> =
            ["a b", "0 1", "x y z", "a", "go stop"].choose(&mut rng).unwrap().split(' ').collect();
        let has_epsilon = rng.random_bool(0.4);
        symbols.extend(
            ["ε", "ϵ", "ɛ", "λ", "eps", "epsilon", "<eps>"]
                .choose(&mut rng)
                .filter(|_| has_epsilon),
        );
        let start = rng.random_range(0..count);
        let mut accepting: Vec<_> = (0..count).filter(|_| rng.random_bool(0.3)).collect();
        accepting.extend(accepting.is_empty().then_some(count - 1));
        let mut moves = BTreeMap::from([((start, 0), vec![(start + 1) % count])]);
        for key in (0..count).flat_map(|from| (0..symbols.len()).map(move |symbol| (from, symbol)))
        {
            let targets: Vec<_> = (0..count).filter(|_| rng.random_bool(0.35)).collect();
            moves.extend((!targets.is_empty()).then_some((key, targets)));
        }
        Self { rng, states, symbols, has_epsilon, start, accepting, moves }
    }

    fn nfa(&self) -> Nfa {
        let mut builder = NfaBuilder::new();
        let states: Vec<_> = self.states.iter().map(|name| builder.state(name)).collect();
        builder.add_start(states[self.start]);
        self.accepting.iter().for_each(|&state| _ = builder.add_accepting(states[state]));
        for (from, symbol, to) in self.triples() {
            let (from, to) = (builder.state(from), builder.state(to));
            if self.has_epsilon && Some(&symbol) == self.symbols.last() {
                builder.add_epsilon(from, to);
            } else {
                let symbol = builder.symbol(symbol);
                builder.add_transition(from, symbol, to);
            }
        }
        builder.build().unwrap()
    }

    fn triples(&self) -> Vec<(&'static str, &'static str, &'static str)> {
        let moves =
            self.moves.iter().flat_map(|(key, targets)| targets.iter().map(move |to| (key, to)));
        moves
            .map(|(&(from, on), &to)| (self.states[from], self.symbols[on], self.states[to]))
            .collect()
    }

    /// One of the choices between `¦`.
    fn pick(&mut self, choices: &'static str) -> &'static str {
        choices.split('¦').collect::<Vec<_>>().choose(&mut self.rng).unwrap()
    }

    fn names(&self, states: &[usize]) -> Vec<&'static str> {
        states.iter().map(|&state| self.states[state]).collect()
    }

    fn set(&mut self, states: &[usize]) -> String {
        let members = self.names(states).join(self.pick(",¦, "));
        self.pick("{%}¦[%]¦%¦{ % }").replace('%', &members)
    }

    /// The lines that name the start and the accepting states.
    fn keys(&mut self) -> String {
        let start = self.pick("Start: %¦Initial state: %¦start = %¦Estado inicial: %¦- **Start state:** %¦The start state is %.");
        let accepting = self
            .pick("Accept: %¦Final states: %¦F = %¦Estados finais: %¦- **Accepting states:** %");
        let set = self.set(&self.accepting.clone());
        format!(
            "{}\n{}\n",
            start.replace('%', self.states[self.start]),
            accepting.replace('%', &set)
        )
    }

    fn table(&mut self) -> String {
        let heading = self.pick("%¦%¦δ(q, %)¦Input %¦Entrada %¦on %");
        let mut header = vec![self.pick("State¦δ¦Q¦Estado¦Current state¦").to_owned()];
        header.extend(self.symbols.iter().map(|symbol| heading.replace('%', symbol)));
        let marking = self.pick("marks¦marks¦column¦keys");
        let (start, accepting) =
            (self.pick("->%¦→ %¦>%¦% (start)¦⇒ %"), self.pick("*%¦* %¦%*¦★ %¦% (final)¦%(accept)"));
        let (nothing, has_remarks) = (self.pick("-¦∅¦{}¦[]¦{∅}¦—"), self.rng.random_bool(0.3));
        header.extend((marking == "column").then(|| "Accepting?".to_owned()));
        header.extend(has_remarks.then(|| "Meaning".to_owned()));
        let mut rows = Vec::new();
        for state in 0..self.states.len() {
            let (mut head, accepts) =
                (self.states[state].to_owned(), self.accepting.contains(&state));
            for (mark, applies) in [
                (accepting, accepts && marking == "marks"),
                (start, state == self.start && marking != "keys"),
            ] {
                head = if applies { mark.replace('%', &head) } else { head };
            }
            let mut row = vec![head];
            for symbol in 0..self.symbols.len() {
                let targets = self.moves.get(&(state, symbol)).cloned();
                row.push(targets.map_or(nothing.to_owned(), |targets| self.set(&targets)));
            }
            row.extend(
                (marking == "column").then(|| if accepts { "Yes" } else { "No" }.to_owned()),
            );
            row.extend(
                has_remarks.then(|| self.pick("still waiting¦seen enough input").to_owned()),
            );
            rows.push(row);
        }
        rows.shuffle(&mut self.rng);
        rows.insert(0, header);
        self.page(&rows, marking == "keys")
    }

    fn row_for_each_move(&mut self) -> String {
        let header =
            self.pick("from,symbol,to¦State,Input,Next state¦origem,entrada,destino").split(',');
        let mut rows = vec![header.map(str::to_owned).collect::<Vec<_>>()];
        for ((from, symbol), targets) in self.moves.clone() {
            rows.push(vec![
                self.states[from].into(),
                self.symbols[symbol].into(),
                self.set(&targets),
            ]);
        }
        if self.rng.random_bool(0.3) {
            rows.iter_mut().for_each(|row| row.swap(1, 2));
        }
        self.page(&rows, true)
    }

    /// Rows as Markdown, CSV, a box or aligned text, among other lines.
    fn page(&mut self, rows: &[Vec<String>], has_keys: bool) -> String {
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap();
        let rule = |stroke: &str| vec![stroke.repeat(5); rows[0].len()];
        let (style, mut lines) = (self.pick("|¦║¦,¦;¦  ¦\t"), Vec::new());
        for row in rows {
            let padded: Vec<_> =
                row.iter().enumerate().map(|(at, cell)| format!("{cell:0$}", width(at))).collect();
            let quoted = |cell: &String| {
                if cell.contains(',') { format!("\"{cell}\"") } else { cell.clone() }
            };
            lines.push(match style {
                "|" | "║" => format!("{style} {} {style}", padded.join(&format!(" {style} "))),
                "  " => padded.join(style),
                "\t" => row.join(style),
                _ => row.iter().map(quoted).collect::<Vec<_>>().join(style),
            });
        }
        match style {
            "|" => lines.insert(1, format!("|{}|", rule("-").join("|"))),
            "║" => lines.insert(1, format!("╠{}╣", rule("═").join("╬"))),
            _ => {}
        }
        let (table, keys) = (lines.join("\n"), if has_keys { self.keys() } else { String::new() });
        let (title, prose) = (
            self.pick("¦Exercise 4\n\n¦# The automaton\n"),
            self.pick("¦\nThat is all there is to say.\n"),
        );
        match self.rng.random_bool(0.5) {
            true => format!("{title}{keys}\n{table}\n{prose}"),
            false => format!("{title}{table}\n\n{keys}{prose}"),
        }
    }

    fn list(&mut self) -> String {
        let form =
            self.pick("δ(P, X) = T¦P, X -> T¦P --X--> T¦(P,X) → T¦P -> T : X¦P X T¦P,X,T¦P:X>T");
        let mut moves = String::new();
        for ((from, symbol), targets) in self.moves.clone() {
            let is_bare = !form.contains(['=', '>', '→']);
            let sets = if is_bare {
                self.names(&targets).iter().map(|&it| it.into()).collect()
            } else {
                vec![self.set(&targets)]
            };
            for set in sets {
                let fill = |c| match c {
                    'P' => self.states[from].to_owned(),
                    'X' => self.symbols[symbol].to_owned(),
                    'T' => set.clone(),
                    _ => c.to_string(),
                };
                moves.extend(form.chars().map(fill).chain(["\n".into()]));
            }
        }
        let states =
            self.pick("States: %\n¦Q = {%}\n¦estados: %\n¦").replace('%', &self.states.join(", "));
        let symbols = self.symbols[..self.symbols.len() - usize::from(self.has_epsilon)].join(", ");
        let alphabet = self.pick("Alphabet: %\n¦Σ = {%}\n¦").replace('%', &symbols);
        let (keys, heading) = (self.keys(), self.pick("Transitions:\n¦transições:\n¦\n"));
        match self.rng.random_bool(0.5) {
            true => format!("{states}{alphabet}{keys}{heading}{moves}"),
            false => format!("{states}{alphabet}{heading}{moves}{keys}"),
        }
    }

    fn tree(&mut self) -> String {
        let moves = match self.pick("maps¦objects¦triples") {
            "maps" => {
                let mut maps = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
                self.triples().into_iter().for_each(|(from, on, to)| {
                    maps.entry(from).or_default().entry(on).or_default().push(to)
                });
                format!("{maps:?}")
            }
            "objects" => {
                let keys: Vec<_> = self
                    .pick("from symbol to¦source input target¦fromState read toStates")
                    .split(' ')
                    .collect();
                let object = |(from, on, to)| BTreeMap::from_iter(keys.iter().zip([from, on, to]));
                format!("{:?}", self.triples().into_iter().map(object).collect::<Vec<_>>())
            }
            _ => {
                format!("{:?}", self.triples().into_iter().map(<[_; 3]>::from).collect::<Vec<_>>())
            }
        };
        let mut entries = [
            ("states", format!("{:?}", self.states)),
            (self.pick("initial_state¦start¦startState"), format!("{:?}", self.states[self.start])),
            (
                self.pick("final_states¦accept¦acceptingStates"),
                format!("{:?}", self.names(&self.accepting)),
            ),
            (self.pick("transitions¦delta"), moves),
        ];
        entries.shuffle(&mut self.rng);
        match self.pick("json¦yaml¦python") {
            "json" => format!(
                "{{{}}}",
                entries.map(|(key, value)| format!("{key:?}: {value}")).join(",\n")
            ),
            "yaml" => entries.map(|(key, value)| format!("{key}: {value}\n")).concat(),
            _ => format!(
                "nfa = {{{}}}",
                entries.map(|(key, value)| format!("'{key}': {value},\n")).concat()
            ),
        }
    }

    fn drawing(&mut self) -> String {
        let start =
            self.pick("i [shape=point]; i -> %¦% [style=bold]¦__start0 -> %¦% [is_start=True]");
        let mut lines = vec![start.replace('%', self.states[self.start])];
        let accepting = self.pick("% [shape=doublecircle]¦% [peripheries=2]");
        lines.extend(self.names(&self.accepting).iter().map(|name| accepting.replace('%', name)));
        let mut edges = BTreeMap::<_, Vec<_>>::new();
        for (from, on, to) in self.triples() {
            let spelling = if on.len() == 1 { self.pick("%¦%¦[%]¦'%'¦%:%") } else { "%" };
            edges.entry((from, to)).or_default().push(spelling.replace('%', on));
        }
        for ((from, to), symbols) in edges {
            lines.push(format!(
                "{from} -> {to} [label=\"{}\"]",
                symbols.join(self.pick(",¦, ¦ | ¦\\n¦ or "))
            ));
        }
        lines.shuffle(&mut self.rng);
        format!("digraph {{\n{}\n}}", lines.join("\n"))
    }
}
