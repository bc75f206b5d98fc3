//! The names of variables that MONA can take.

/// MONA reads a name into a buffer of fixed size, and does not check that it fits.
pub(super) const MAX_BYTES: usize = 99;

const KEYWORDS: &str = "all0 all1 all2 allpos assert const const_tree defaultwhere1 \
    defaultwhere2 empty ex0 ex1 ex2 execute export false guide import in in_state_space include \
    inter lastpos let0 let1 let2 macro max min notin pred prefix restrict root sometype sub succ \
    tree tree_root true type union universe var0 var1 var2 variant verify where ws1s ws2s";

/// Whether it can stand in the list of variables.
pub(super) fn fits_a_file(name: &str) -> bool {
    let breaks = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    (1..=MAX_BYTES).contains(&name.len()) && !name.contains(breaks)
}

/// Whether it can stand among the arguments of `import`.
pub(super) fn fits_a_formula(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || "_'$@".contains(c))
        && !name.chars().all(|c| c.is_ascii_digit())
        && !KEYWORDS.split(' ').any(|keyword| keyword == name)
}
