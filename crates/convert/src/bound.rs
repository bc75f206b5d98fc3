//! What can be said about the size of a DFA without building it.

use std::fmt;

/// Counts below this are whole numbers that an `f64` holds exactly.
const EXACT_COUNTS: f64 = (1_u64 << 53) as f64;
/// Far more than rounding can add to a larger count.
const ROUNDING: f64 = 1e-9;

/// The number of states that [`determinize`](crate::determinize) would give, or a lower bound on it.
/// The sink of [`Config::complete`](crate::Config::complete) is not counted.
///
/// It is displayed as `1048576 states` or `at least 1.2 × 10³⁰ states`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    states: f64,
    is_exact: bool,
}

impl Forecast {
    pub(crate) fn new(states: f64, is_exact: bool) -> Self {
        if states < EXACT_COUNTS {
            return Self { states: states.floor(), is_exact };
        }
        Self { states: states * (1.0 - ROUNDING), is_exact: false }
    }

    /// The DFA has this many states or more. It is a whole number, and can be far above `u64::MAX`.
    pub fn states(&self) -> f64 {
        self.states
    }

    /// Whether it has just that many.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:.0}", self.states);
        if !self.is_exact {
            f.write_str("at least ")?;
        }
        if self.is_exact || digits.len() <= 6 {
            return write!(f, "{digits} state{}", if digits == "1" { "" } else { "s" });
        }
        // Digits are cut off and not rounded, so that it stays a lower bound.
        if !digits.starts_with("10") {
            write!(f, "{}.{} × ", &digits[..1], &digits[1..2])?;
        }
        write!(f, "10{} states", superscript(digits.len() - 1))
    }
}

fn superscript(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_never_rounded_up() {
        let shown = |states, is_exact| Forecast::new(states, is_exact).to_string();
        assert_eq!(shown(1.0, true), "1 state");
        assert_eq!(shown(1_048_576.0, true), "1048576 states");
        assert_eq!(shown(999_999.9, false), "at least 999999 states");
        assert_eq!(shown(1_999_999.0, false), "at least 1.9 × 10⁶ states");
        assert_eq!(shown(1.09e12, false), "at least 10¹² states");
        assert_eq!(shown(2_f64.powi(100), true), "at least 1.2 × 10³⁰ states");
    }
}
