//! The addresses of the tasks of a Slurm job step, from the variables that `srun` sets.

use powerset_core::raw::excerpt;

/// There are not ports for more.
const MAX_TASKS: usize = 1 << 15;

/// The address of each task, and this task's place among them.
///
/// Tasks are listed node by node, whatever way `srun` has spread its own ranks.
pub(super) fn tasks(
    variable: impl Fn(&str) -> Option<String>,
) -> Result<(Vec<String>, usize), String> {
    let text = |name: &str| {
        variable(name).ok_or_else(|| format!("{name} is not set; start the command with srun"))
    };
    let strange = |name: &str| {
        format!("cannot make sense of {name}={}", excerpt(&variable(name).unwrap_or_default()))
    };
    let number = |name: &str| text(name)?.parse::<usize>().map_err(|_| strange(name));
    let (node_list, count_list) = ("SLURM_STEP_NODELIST", "SLURM_STEP_TASKS_PER_NODE");
    let mut nodes = expand_list(&text(node_list)?).ok_or_else(|| strange(node_list))?;
    let counts = expand_counts(&text(count_list)?).filter(|counts| counts.len() == nodes.len());
    let counts = counts.ok_or_else(|| strange(count_list))?;
    if let [only] = &mut nodes[..] {
        *only = "127.0.0.1".to_owned();
    }
    let first_port = match variable("POWERSET_PORT") {
        Some(_) => number("POWERSET_PORT")?.min(usize::from(u16::MAX)),
        // Steps that share a node should not share ports.
        None => {
            let [job, step] =
                [number("SLURM_JOB_ID")?, number("SLURM_STEP_ID")?].map(|it| it % 10_000);
            20_000 + (job * 617 + step * 67) % 10_000
        }
    };
    let hosts =
        nodes.iter().zip(&counts).flat_map(|(node, &count)| std::iter::repeat_n(node, count));
    let addresses = hosts.zip(first_port..).map(|(host, port)| format!("{host}:{port}")).collect();
    let before: usize = counts.iter().take(number("SLURM_NODEID")?).sum();
    Ok((addresses, before.saturating_add(number("SLURM_LOCALID")?)))
}

/// `2(x3),1` is 2, 2, 2, 1.
fn expand_counts(list: &str) -> Option<Vec<usize>> {
    let mut counts = Vec::new();
    for item in list.split(',') {
        let (count, times) =
            item.strip_suffix(')').map_or(Some((item, "1")), |it| it.split_once("(x"))?;
        let [count, times] = [count, times].map(|it| it.parse::<u16>().ok().map(usize::from));
        counts.extend(std::iter::repeat_n(count?, times?));
    }
    (counts.iter().sum::<usize>() <= MAX_TASKS).then_some(counts)
}

/// `a[08-10,3],b` is a08, a09, a10, a3, b.
fn expand_list(list: &str) -> Option<Vec<String>> {
    let mut depth = 0;
    let is_separator = |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    };
    let names: Option<Vec<_>> = list.split(is_separator).map(expand_name).collect();
    Some(names?.concat())
}

fn expand_name(pattern: &str) -> Option<Vec<String>> {
    let Some((prefix, rest)) = pattern.split_once('[') else {
        return Some(vec![pattern.to_owned()]);
    };
    let (ranges, suffix) = rest.split_once(']')?;
    let (suffixes, mut names) = (expand_name(suffix)?, Vec::new());
    for range in ranges.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        for number in first.parse::<u64>().ok()?..=last.parse().ok()? {
            let width = first.len();
            names.extend(suffixes.iter().map(|suffix| format!("{prefix}{number:0width$}{suffix}")));
            if names.len() > MAX_TASKS {
                return None;
            }
        }
    }
    Some(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tasks_of(nodes: &str, counts: &str) -> Result<(Vec<String>, usize), String> {
        let variables = [
            ("SLURM_STEP_NODELIST", nodes),
            ("SLURM_STEP_TASKS_PER_NODE", counts),
            ("SLURM_NODEID", "2"),
            ("SLURM_LOCALID", "1"),
            ("POWERSET_PORT", "7000"),
        ];
        tasks(|name| variables.iter().find(|it| it.0 == name).map(|it| it.1.to_owned()))
    }

    #[test]
    fn tasks_are_listed_node_by_node() {
        let (addresses, process) = tasks_of("n[09-10],big", "1(x2),2").unwrap();
        assert_eq!(addresses, ["n09:7000", "n10:7001", "big:7002", "big:7003"]);
        assert_eq!(process, 3);
    }

    #[test]
    fn a_name_may_have_several_ranges() {
        assert_eq!(expand_list("r[1,3]n[8-9]x").unwrap(), ["r1n8x", "r1n9x", "r3n8x", "r3n9x"]);
    }

    #[test]
    fn nonsense_names_its_variable() {
        for nodes in ["n[1-", "n[a-b]", "n[0-99999999999]"] {
            assert!(tasks_of(nodes, "1").unwrap_err().contains("SLURM_STEP_NODELIST"), "{nodes}");
        }
        assert!(tasks_of("a,b", "1(x3)").unwrap_err().contains("SLURM_STEP_TASKS_PER_NODE"));
        assert!(tasks(|_| None).unwrap_err().contains("srun"));
    }
}
