//! Wide automata against MONA's library, on too many variables to spell the letters out.

use std::fs::File;
use std::process::Command;

use powerset_convert::{Config, Method, wide};
use powerset_core::{Budget, Decision, Diagram, NfaBuilder, WideAutomaton};
use powerset_io::{Format, ReadOptions, WriteOptions};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A complete DFA in which each state tests about four of the variables, and often the middle one.
fn random_dfa(rng: &mut impl Rng, variables: u32) -> WideAutomaton {
    let (mut builder, mut decisions, mut moves) = (NfaBuilder::new(), Vec::new(), Vec::new());
    let states = Vec::from_iter((0..rng.random_range(2..7)).map(|_| builder.add_state()));
    for &state in &states {
        let mut nodes = Vec::from_iter(states.iter().copied().map(Diagram::to_state));
        for variable in (0..variables).rev() {
            if rng.random_ratio(3, variables) || (variable == variables / 2 && rng.random()) {
                let mut branches = [nodes[nodes.len() - 1], *nodes.choose(rng).unwrap()];
                branches.rotate_left(rng.random_range(0..2));
                nodes.push(Diagram::from_decision(decisions.len()));
                decisions.push(Decision { variable, branches });
            }
        }
        moves.push((state, nodes[nodes.len() - 1]));
    }
    builder.add_start(states[0]).add_accepting(*states.choose(rng).unwrap());
    let names = (0..variables).map(|index| Some(format!("v{index}"))).collect();
    WideAutomaton::new(builder.build().unwrap(), names, decisions, &moves).unwrap()
}

#[test]
#[ignore = "needs MONA's library"]
fn operations_give_what_mona_gives() {
    let folder = tempfile::tempdir().unwrap();
    let (source, driver) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/drivers/mona.cc"), folder.path().join("mona"));
    let libraries = ["-lmonadfa", "-lmonabdd", "-lmonamem"];
    assert!(
        Command::new("c++")
            .arg(source)
            .arg("-o")
            .arg(&driver)
            .args(libraries)
            .status()
            .unwrap()
            .success()
    );

    for seed in 0..60 {
        let (rng, variables) =
            (&mut ChaCha8Rng::seed_from_u64(seed), [9, 20, 64, 300][seed as usize % 4]);
        let [a, b] = ["a", "b"].map(|name| {
            let (dfa, file) =
                (random_dfa(rng, variables), File::create(folder.path().join(name)).unwrap());
            powerset_io::write_wide(file, [&dfa], Format::Mona, &WriteOptions::new()).unwrap();
            dfa
        });
        let (config, erased) = (Config::new().complete(true), format!("v{}", variables / 2));
        for (operation, operand, ours) in [
            ("project", &*erased, a.erase(&erased).unwrap()),
            ("intersect", "b", wide::intersect(&a, &b, &config).unwrap()),
            ("unite", "b", a.union(&b, &Budget::new()).unwrap()),
        ] {
            let run = Command::new(&driver)
                .args([operation, "a", operand, "out"])
                .current_dir(&folder)
                .output();
            assert!(run.unwrap().status.success(), "seed {seed}: {operation}");
            let read = powerset_io::read_path(
                folder.path().join("out"),
                &ReadOptions::new().diagrams(true),
            );
            let theirs = read.unwrap().into_wide_automata().remove(0);
            for method in [Method::Auto, Method::Simulation] {
                let (minimal, _) = wide::minimize(&ours, &config.clone().method(method)).unwrap();
                assert_eq!(minimal.state_count(), theirs.state_count(), "seed {seed}: {operation}");
                assert!(
                    wide::equivalent(&minimal, &theirs, &config).unwrap().holds(),
                    "seed {seed}: {operation}"
                );
            }
            let others = wide::complement(&ours, &config).unwrap();
            let both =
                wide::minimize(&wide::intersect(&others, &theirs, &config).unwrap(), &config)
                    .unwrap()
                    .0;
            assert!(both.states().accepting_states().is_empty(), "seed {seed}: {operation}");
        }
    }
}
