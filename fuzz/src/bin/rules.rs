#![no_main]

use powerset_io::{Format, MatchMode, PatternSyntax, ReadOptions};
use regex::bytes::RegexBuilder;

// The length of the input picks the options.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let modes = [MatchMode::Whole, MatchMode::Search, MatchMode::Contains];
    let syntax =
        if data.len().is_multiple_of(7) { PatternSyntax::Textbook } else { PatternSyntax::Regex };
    let options = ReadOptions::new().format(Format::Rules).pattern_syntax(syntax);
    let options = options.match_mode(modes[data.len() % 3]).unicode(data.len().is_multiple_of(5));
    // Long counts are slow, and reach no other code than short ones.
    if data.windows(3).all(|three| !three.iter().all(u8::is_ascii_digit)) {
        powerset_fuzz::check(options.skip_unsupported(data.len().is_multiple_of(2)), data);
        compare_with_the_regex_crate(data);
    }
});

/// The first line is a pattern, and the others are words.
fn compare_with_the_regex_crate(data: &[u8]) -> Option<()> {
    let mut lines = data.split(|&byte| byte == b'\n');
    let pattern = str::from_utf8(lines.next()?).ok()?;
    // The crate reads these otherwise than PCRE does.
    let differing = ["/", r"\<", r"\>", r"\x{", "--", "&&", "~~", "[]", "[^]"];
    let nests = pattern.split(']').any(|part| part.matches('[').count() > 1);
    if differing.iter().any(|it| pattern.contains(it))
        || nests
        || pattern.contains("(?") && pattern.contains(['x', 'u'])
        || pattern.contains('{') && pattern.contains(char::is_whitespace)
    {
        return None;
    }
    let regex = RegexBuilder::new(pattern).unicode(false).size_limit(1 << 16).build().ok()?;
    let options = ReadOptions::new().unicode(false).match_mode(MatchMode::Contains);
    let nfa = powerset_io::read_patterns([pattern], &options).ok()?.into_nfa().ok()?;
    lines.for_each(|word| assert_eq!(nfa.matches(word), regex.is_match(word), "{pattern}"));
    Some(())
}
