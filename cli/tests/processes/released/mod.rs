//! Today's command beside a released one: its directories, its nodes and its clients.

mod stored;
mod upgrade;

use serde_json::Value;

use crate::harness::Process;

/// Runs a line that must commit, and gives its values.
#[track_caller]
fn commit(client: &mut Process, line: &str) -> Value {
    let answer = client.ask(line);
    let mut parsed: Value = answer.parse().unwrap_or_default();
    assert_eq!(parsed["status"], "committed", "{line:.80}: {answer}");
    parsed["values"].take()
}

/// The lines of `status` for the nodes that answered.
fn statuses(status: Process) -> Vec<Value> {
    let exit = status.finish("");
    let lines = exit.stdout.lines().map(|line| line.parse().unwrap());
    lines
        .filter(|line: &Value| line.get("applied").is_some())
        .collect()
}
