//! Times calls on an NFA of three states, whose DFA has four: in a pool, by default, and with one
//! thread. Run it with `--release`.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use powerset_convert::{Config, NfaBuilder, determinize, equivalent, minimize};

type Call<'a> = &'a (dyn Fn(&Config) + Sync);

/// The microseconds that a call takes, in the median of some batches.
fn time(call: impl Fn()) -> f64 {
    let mut batches = [0.0; 21].map(|_| {
        let started = Instant::now();
        (0..500).for_each(|_| call());
        started.elapsed().as_secs_f64() * 1e6 / 500.0
    });
    batches.sort_by(f64::total_cmp);
    batches[10]
}

fn main() -> Result<(), Box<dyn Error>> {
    // The second symbol from the end is `a`.
    let mut builder = NfaBuilder::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| builder.state(name));
    let [a, b] = ["a", "b"].map(|name| builder.symbol(name));
    builder.add_start(p).add_accepting(r);
    for (from, on, to) in [(p, a, p), (p, b, p), (p, a, q), (q, a, r), (q, b, r)] {
        builder.add_transition(from, on, to);
    }
    let nfa = &builder.build()?;

    let calls: [(&str, Call<'_>); 3] = [
        ("determinize", &|config| drop(black_box(determinize(nfa, config).unwrap()))),
        ("minimize", &|config| drop(black_box(minimize(nfa, config).unwrap()))),
        ("equivalent", &|config| drop(black_box(equivalent(nfa, nfa, config).unwrap()))),
    ];
    let pool = rayon::ThreadPoolBuilder::new().build()?;
    let (default, one_thread) = (Config::default(), Config::default().threads(1));
    println!("{:12}{:>12}{:>12}{:>12}", "µs", "in a pool", "by default", "threads(1)");
    for (name, call) in calls {
        let in_pool = pool.install(|| time(|| call(&default)));
        let [by_default, alone] = [&default, &one_thread].map(|config| time(|| call(config)));
        println!("{name:12}{in_pool:12.2}{by_default:12.2}{alone:12.2}");
    }
    Ok(())
}
