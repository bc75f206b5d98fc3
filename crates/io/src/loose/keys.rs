//! What a key or a heading is about, in English, Portuguese and Spanish: `Accepting states`,
//! `initial_state`, `fromState`, `Transições`.

use std::sync::LazyLock;

use foldhash::HashMap;

/// A part of an automaton's description.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    States,
    Alphabet,
    Start,
    Accepting,
    Moves,
    /// The sign that stands for ε.
    Epsilon,
    /// The parts of one move.
    From,
    Symbol,
    To,
    /// Has no bearing on the language.
    Remark,
    /// Only a machine that writes has it.
    Output,
    /// Only a machine with a stack or a tape has it.
    Memory,
}

/// A key that has one of these words has this role, whatever its other words.
const DECISIVE: [(Role, &str); 3] = [
    (Role::Memory, "stack pilha pila tape fita cinta pda pushdown turing"),
    (Role::Output, "output outputs saida saidas salida mealy moore transducer"),
    (
        Role::Remark,
        "meaning description descricao descripcion significado comment comments comentario remark \
         remarks note notes nota notas explanation observacao observacoes interpretation purpose \
         represents subset subsets subconjunto number num count total numero quantidade test tests \
         teste testes example examples title titulo author version language linguagem regex partial non",
    ),
];

/// Otherwise all of its words must have the same role.
const WORDS: [(Role, &str); 11] = [
    (Role::Start, "start starts starting initial initials init inicial iniciais iniciales inicio"),
    (
        Role::Accepting,
        "accept accepts accepting accepted acceptance final finals finais finales end terminal \
         terminating aceitacao aceita aceitador aceptacion",
    ),
    (Role::Alphabet, "alphabet alphabets alfabeto sigma symbols simbolos inputs entradas letters"),
    (
        Role::Moves,
        "transition transitions transicao transicoes transicion transiciones delta moves edges \
         links arcs rules regras trans programa",
    ),
    (Role::Epsilon, "epsilon eps lambda vazio vazia"),
    (Role::From, "from source src origin origem origen current present atual actual"),
    (
        Role::Symbol,
        "symbol simbolo sym input entrada label on read reads letter char character event text \
         trigger lido leitura",
    ),
    (
        Role::To,
        "to target targets dest dst destination destinations destino destinos next new proximo \
         proximos siguiente",
    ),
    (Role::Remark, "name nome nombre type tipo kind id"),
    (Role::Output, "out weight probability"),
    (Role::Memory, "push pop write direction"),
];

const STATES: &str = "state states estado estados node nodes";
const FILLERS: &str = "the of set list is has de do dos o os el los conjunto lista function funcao funcion func fn \
     table matrix tabela tabla relation finite nfa dfa afd afn afnd";

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// What a word does in a key.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Decisive(Role),
    Word(Role),
    State,
    Filler,
}

/// Detection asks about every line of any text, so the words are looked up by hash.
fn entry(word: &str) -> Option<Entry> {
    static ENTRIES: LazyLock<HashMap<&str, Entry>> = LazyLock::new(|| {
        let decisive = DECISIVE.map(|(role, words)| (Entry::Decisive(role), words));
        let plain = WORDS.map(|(role, words)| (Entry::Word(role), words));
        let lists = decisive
            .into_iter()
            .chain(plain)
            .chain([(Entry::State, STATES), (Entry::Filler, FILLERS)]);
        lists.flat_map(|(entry, words)| words.split(' ').map(move |word| (word, entry))).collect()
    });
    ENTRIES.get(word).copied()
}

pub(crate) fn is_state_word(word: &str) -> bool {
    entry(word) == Some(Entry::State)
}

/// The role of one word from [`plain_words`].
pub(crate) fn role_of_word(word: &str) -> Option<Role> {
    if let Entry::Word(role) = entry(word)? { Some(role) } else { None }
}

/// The role of a key in words. What stands in brackets, or is a single letter, does not count.
pub(crate) fn role(key: &str) -> Option<Role> {
    if !(2..=60).contains(&key.len()) {
        return None;
    }
    let (mut roles, mut has_state, mut has_unknown) = (Vec::new(), false, false);
    for word in plain_words(key.split('(').next()?) {
        match entry(&word) {
            Some(Entry::Decisive(role)) => return Some(role),
            Some(Entry::Word(role)) => roles.push(role),
            Some(Entry::State) => has_state = true,
            Some(Entry::Filler) => {}
            None => has_unknown |= word.chars().nth(1).is_some(),
        }
    }
    match roles[..] {
        _ if has_unknown => None,
        [] => has_state.then_some(Role::States),
        [Role::Symbol, Role::Alphabet] | [Role::Alphabet, Role::Symbol] => Some(Role::Alphabet),
        [Role::Epsilon, Role::Symbol] | [Role::Symbol, Role::Epsilon] => Some(Role::Epsilon),
        [first, ..] => roles.iter().all(|&role| role == first).then_some(first),
    }
}

/// The role of one of the textbook's letters.
pub(crate) fn role_of_letter(key: &str) -> Option<Role> {
    Some(match key {
        "Q" | "K" => Role::States,
        "Σ" | "∑" | "Ʃ" => Role::Alphabet,
        "δ" | "Δ" | "𝛿" | "∂" => Role::Moves,
        "q0" | "q₀" | "q_0" | "q_{0}" | "Q0" | "Q₀" | "s" | "s0" | "s₀" | "I" => Role::Start,
        "F" => Role::Accepting,
        "Γ" => Role::Memory,
        _ => return None,
    })
}

/// Why a file with something of this role is refused, if it is.
pub(crate) fn refusal(role: Role) -> Option<&'static str> {
    match role {
        Role::Output => Some(
            "a machine with outputs or weights (a Mealy or Moore machine, a transducer) is no \
             finite acceptor",
        ),
        Role::Memory => Some(
            "a machine with a stack or a tape (a pushdown automaton, a Turing machine) is no \
             finite acceptor",
        ),
        _ => None,
    }
}

/// The words of `text` in lower case and without accents; `isAcceptState` has three.
pub(crate) fn plain_words(text: &str) -> Vec<String> {
    const ACCENTED: [(&str, char); 6] =
        [("áàâã", 'a'), ("éê", 'e'), ("í", 'i'), ("óôõ", 'o'), ("ú", 'u'), ("ç", 'c')];
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in text.chars().filter(|c| !('\u{300}'..='\u{36f}').contains(c)) {
        spaced.extend((after_lower && c.is_uppercase()).then_some(' '));
        after_lower = c.is_lowercase();
        if c.is_ascii() {
            spaced.push(if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
            continue;
        }
        let lower = c.to_lowercase().next().filter(|it| it.is_alphanumeric()).unwrap_or(' ');
        spaced.push(ACCENTED.iter().find(|it| it.0.contains(lower)).map_or(lower, |it| it.1));
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether `text` says yes or no.
pub(crate) fn answer(text: &str) -> Option<bool> {
    const YES: &str = "yes y true t sim s si sí 1 ✓ ✔ ✅ ☑ √";
    const NO: &str = "no n false f não nao 0 ✗ ✘ ❌ × - – —";
    let first = text.split([' ', ',', '\u{fe0f}']).next()?.to_lowercase();
    (is_among(&first, YES) || is_among(&first, NO) || text.is_empty())
        .then(|| is_among(&first, YES))
}
