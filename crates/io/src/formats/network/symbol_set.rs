//! The sets of bytes that elements match: `*`, `a`, `[a-z\x00]`, `[^\n]`.
//!
//! Where simulators disagree on a spelling, it is refused.

use crate::byte_set::ByteSet;

enum SetMember {
    Byte(u8),
    Class(ByteSet),
}

/// The set, or the cause of a refusal.
pub(super) fn parse(text: &str) -> Result<ByteSet, &'static str> {
    let (is_negated, mut rest) = match text.as_bytes() {
        b"*" => return Ok(ByteSet::ALL),
        b"." => return Ok(!ByteSet::of(b'\n')),
        [b'{', .., b'}'] => return Err("bit patterns in braces are not supported"),
        _ if !text.is_ascii() => return Err("a byte beyond ASCII must be written as `\\xHH`"),
        [b'^', rest @ ..] => (true, rest),
        [b'[', b'^', rest @ ..] => {
            let mut rest = rest;
            let set = take_bracketed(&mut rest)?;
            let doubt = "it is unclear whether `^` negates what follows the brackets";
            return if rest.is_empty() { Ok(!set) } else { Err(doubt) };
        }
        all => (false, all),
    };
    let mut set = ByteSet::EMPTY;
    loop {
        let take_part = if take(&mut rest, b'[') { take_bracketed } else { take_range };
        set = set | take_part(&mut rest)?;
        if rest.is_empty() {
            return Ok(if is_negated { !set } else { set });
        }
    }
}

/// Takes what follows an opening bracket, up to and with the closing one.
fn take_bracketed(rest: &mut &[u8]) -> Result<ByteSet, &'static str> {
    let mut set = if take(rest, b'-') { ByteSet::of(b'-') } else { take_range(rest)? };
    while !take(rest, b']') {
        if rest.is_empty() {
            return Err("a `[` is not closed");
        }
        set = set | take_range(rest)?;
    }
    Ok(set)
}

/// Takes a byte, a class or a range.
fn take_range(rest: &mut &[u8]) -> Result<ByteSet, &'static str> {
    let first = match take_item(rest)? {
        SetMember::Class(class) => return Ok(class),
        SetMember::Byte(byte) => byte,
    };
    if !take(rest, b'-') {
        return Ok(ByteSet::of(first));
    }
    if matches!(rest, [] | [b']', ..]) {
        return Err("a `-` at the end needs a backslash");
    }
    match take_item(rest)? {
        SetMember::Byte(last) if first <= last => Ok(ByteSet::range(first..=last)),
        _ => Err("a range must rise from one byte to another"),
    }
}

fn take_item(rest: &mut &[u8]) -> Result<SetMember, &'static str> {
    let missing = "a byte is missing at the end";
    match *rest.split_off_first().ok_or(missing)? {
        b'\\' => {}
        b'^' | b'[' | b']' | b'-' => return Err("any of `^ [ ] -` needs a backslash to be a byte"),
        byte => return Ok(SetMember::Byte(byte)),
    }
    let class = |has: fn(&u8) -> bool| {
        Ok(SetMember::Class((0..128).filter(has).map(ByteSet::of).collect()))
    };
    Ok(SetMember::Byte(match *rest.split_off_first().ok_or(missing)? {
        b'x' => {
            let mut digit = || char::from(*rest.split_off_first()?).to_digit(16);
            let (high, low) = digit().zip(digit()).ok_or("`\\x` needs two hexadecimal digits")?;
            (16 * high + low) as u8
        }
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        b'd' => return class(u8::is_ascii_digit),
        b's' => return class(|byte| matches!(byte, b'\t'..=b'\r' | b' ')),
        b'w' => return class(|byte| byte.is_ascii_alphanumeric() || *byte == b'_'),
        b'D' | b'S' | b'W' => return Err("`\\D`, `\\S` and `\\W` may be classes or letters"),
        byte => byte,
    }))
}

fn take(rest: &mut &[u8], wanted: u8) -> bool {
    rest.strip_prefix(&[wanted]).map(|after| *rest = after).is_some()
}
