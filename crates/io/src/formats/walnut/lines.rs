//! The lines that follow the header, and the numbers in them.

use crate::source::end_of;

/// The text at fault, and what was expected in its place.
pub(super) type Mismatch<'a> = (&'a str, &'static str);

pub(super) enum Line<'a> {
    /// A transducer's states have no output.
    State {
        number: &'a str,
        output: Option<i32>,
    },
    Move {
        input: &'a str,
        targets: &'a str,
    },
}

impl<'a> Line<'a> {
    pub(super) fn parse(line: &'a str) -> Result<Self, Mismatch<'a>> {
        let line = line.trim_ascii();
        if let Some(head) = line.bytes().position(|byte| byte == b'>')
            && let Some(input) = line[..head].strip_suffix('-')
        {
            return Ok(Self::Move { input, targets: &line[head + 1..] });
        }
        let (number, mut rest) = line.split_at(line.find([' ', '\t']).unwrap_or(line.len()));
        let number = state_number(number)?;
        let output = if rest.is_empty() { None } else { Some(take_integer(&mut rest)?) };
        if !rest.is_empty() {
            return Err((line, "a state such as `0 1`, or a move such as `0 1 -> 2`"));
        }
        Ok(Self::State { number, output })
    }
}

pub(super) fn is_content(line: &str) -> bool {
    !matches!(line.trim_ascii_start().as_bytes(), [] | [b'#', ..])
}

/// The value of a file that is only `true` or `false`.
pub(super) fn constant(line: &str) -> Option<bool> {
    let is = |word: &str| line.trim_ascii().eq_ignore_ascii_case(word);
    (is("true") || is("false")).then(|| is("true"))
}

/// The number without its leading zeros.
pub(super) fn state_number(text: &str) -> Result<&str, Mismatch<'_>> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err((text, "the number of a state"));
    }
    let zeros = text.bytes().take_while(|&byte| byte == b'0').count();
    Ok(&text[zeros.min(text.len() - 1)..])
}

/// The digits of a move, each with its text. `None` is `*`, which stands for every digit.
pub(super) fn digits(
    mut input: &str,
) -> impl Iterator<Item = Result<(&str, Option<i32>), Mismatch<'_>>> {
    std::iter::from_fn(move || {
        let start = Some(input.trim_ascii_start()).filter(|rest| !rest.is_empty())?;
        let digit = match start.strip_prefix('*') {
            Some(rest) => {
                input = rest;
                Ok(None)
            }
            None => take_integer(&mut input).map(Some).inspect_err(|_| input = end_of(start)),
        };
        Some(digit.map(|digit| (&start[..start.len() - input.len()], digit)))
    })
}

/// Takes an integer off the front of `text`. Walnut allows blanks after its sign.
pub(super) fn take_integer<'a>(text: &mut &'a str) -> Result<i32, Mismatch<'a>> {
    let start = text.trim_ascii_start();
    let unsigned = start.strip_prefix(['+', '-']).unwrap_or(start).trim_ascii_start();
    let (digits, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let value: i32 = digits.parse().map_err(|_| (start, "an integer of at most 31 bits"))?;
    *text = rest;
    Ok(if start.starts_with('-') { -value } else { value })
}
