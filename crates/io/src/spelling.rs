//! How people and programs spell ε.

/// Whether `text` can only mean ε. Signs such as `e` and `$`, which are symbols too, do not count.
pub(crate) fn is_epsilon(text: &str) -> bool {
    const SIGNS: &str = "ε ϵ ɛ 𝜀 𝜖 𝛆 𝛜 є Є Ɛ ℇ λ 𝜆 𝛌 Λ \\e @0@ @_EPSILON_SYMBOL_@";
    const WORDS: &str = "eps epsilon varepsilon lambda épsilon épsilón";
    let brackets = [("<", ">"), ("&", ";"), ("\\", ""), ("[", "]"), ("(", ")"), ("$\\", "$")];
    let inside = brackets.iter().find_map(|it| text.strip_prefix(it.0)?.strip_suffix(it.1));
    SIGNS.split(' ').any(|sign| sign == text)
        || WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(inside.unwrap_or(text)))
}
