//! A matcher in Rust, which needs only `core`.

use std::io::{self, Write};

use super::tables::{Array, Tables};
use crate::emit::Sink;
use crate::{Automaton, Error};

const TEMPLATE: &str = include_str!("matcher.rs.in");
const DENSE_STEP: &str = "Self(NEXT[self.0 as usize * CLASS_COUNT + column] as u32)";
const PACKED_STEP: &str = "let place = BASE[self.0 as usize] as usize + column;
        let is_own = OWNER[place] as usize == self.0 as usize;
        Self(if is_own { NEXT[place] as u32 } else { USUAL[column] as u32 })";

pub(super) fn write(automaton: Automaton<'_>, out: &mut Sink<'_>) -> Result<(), Error> {
    let tables = Tables::new(automaton, out.meter)?;
    let step = if tables.is_packed { PACKED_STEP } else { DENSE_STEP };
    writeln!(out, "{}", TEMPLATE.replace("@STEP@", step))?;
    if let Some(symbols) = &tables.symbols {
        writeln!(out, "/// The text is not made of characters: byte `i` stands for symbol `i`.")?;
        writeln!(out, "#[allow(dead_code)]")?;
        write_strings("pub static SYMBOLS", symbols, out)?;
        writeln!(out)?;
    }
    for (name, value) in tables.constants {
        writeln!(out, "#[allow(dead_code)]\nconst {}: usize = {value};", name.to_uppercase())?;
    }
    for array @ Array { name, bits, len, .. } in &tables.arrays {
        writeln!(out, "static {}: [u{bits}; {len}] = [", name.to_uppercase())?;
        array.write_values(out)?;
        writeln!(out, "];")?;
    }
    Ok(write_strings("static NAMES", &tables.label_names, out)?)
}

fn write_strings(item: &str, texts: &[&str], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{item}: [&str; {}] = [", texts.len())?;
    texts.iter().try_for_each(|text| writeln!(out, "    \"{}\",", text.escape_default()))?;
    writeln!(out, "];")
}
