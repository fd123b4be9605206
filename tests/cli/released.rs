//! Command lines whose exit status and standard output were released, and so may never change.

use crate::run_with;

#[test]
fn released_command_lines_keep_their_results() {
    let rows: Vec<&str> = include_str!("released.tsv").lines().skip(1).collect();
    assert!(rows.len() > 80);
    for row in rows {
        let fields: Vec<String> = row
            .split('\t')
            .map(|field| field.replace('¶', "\n"))
            .collect();
        let run = run_with(
            &fields[0].split(' ').collect::<Vec<_>>(),
            fields[1].as_bytes(),
        );
        assert_eq!(
            (run.status.to_string(), run.stdout),
            (fields[2].clone(), fields[3].clone()),
            "{}",
            fields[0]
        );
    }
}
