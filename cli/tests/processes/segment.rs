//! `txkit segment`, as a process.

use serde_json::{Value, json};

use crate::harness::{Exit, Process, scratch};

const STOCK: &str = include_str!("stock.toml");

fn run(file: impl AsRef<[u8]>, arguments: &str) -> Exit {
    let dir = scratch();
    std::fs::write(dir.path().join("my stock.toml"), file).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_txkit"));
    Process::start(
        command
            .arg("segment")
            .args(arguments.split(' '))
            .arg(dir.path().join("my stock.toml")),
    )
    .finish("")
}

fn report(exit: &Exit) -> Value {
    serde_json::from_str(&exit.stdout).unwrap_or_else(|_| panic!("{exit:?}"))
}

#[test]
fn a_bad_file_is_refused_at_its_line_and_column_however_it_was_saved() {
    let text = STOCK.replace("dec2.set.n2 = \"n2 + 1\"", "\t dec2.set.n2 = \"n2 + m\"");
    let utf16: Vec<_> = format!("\u{feff}{}", text.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for exit in [run(&text, "check"), run(utf16, "synth")] {
        assert!(
            exit.code == Some(2)
                && exit.stderr.contains(
                    "my stock.toml: line 18, column 23: there is no field or parameter \"m\""
                ),
            "{exit:?}"
        );
    }
    let exit = run(STOCK, "check --solver no-such-solver");
    assert!(
        exit.code == Some(1) && exit.stderr.contains("apt install z3"),
        "{exit:?}"
    );
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn what_synth_prints_is_what_check_verifies() {
    let checked = report(&run(STOCK, "check --json"));
    assert_eq!(
        [
            &checked["closed"],
            &checked["confluent"],
            &checked["conflicts"]
        ],
        [
            &json!(false),
            &json!("no"),
            &json!([["dec1", "dec2"], ["dec1", "dec3"], ["dec2", "dec3"]])
        ]
    );
    assert!(checked["witnesses"]["confluent"]["merged"].is_object());

    let segmented = STOCK.to_string() + &run(STOCK, "synth").stdout;
    let checked = report(&run(&segmented, "check --json"));
    assert_eq!(
        [&checked["segments"][0]["confluent"], &checked["covers"]],
        [&json!("yes"), &json!(true)]
    );
    assert_eq!(
        run(&segmented, "synth --given --json").stdout,
        run(STOCK, "synth --json").stdout
    );
    assert!(
        run(STOCK, "synth --emit rust")
            .stdout
            .contains("pub mod my_stock {")
    );

    let unsound = run(
        format!("{STOCK}[[segments]]\ninvariant = 'True'\ntransactions = ['dec1', 'dec2']"),
        "synth --given --emit c",
    );
    assert!(unsound.code == Some(1) && unsound.stdout.is_empty());
    let guided = report(&run(
        STOCK,
        r#"synth --counterexample {"p1":1,"n1":1} {"p1":1,"n2":1} --restrict n2+n3==0 --json"#,
    ));
    assert!(
        guided["segments"][0]["invariant"]
            .as_str()
            .unwrap()
            .ends_with("n2 + n3 == 0")
    );
    assert_eq!(
        guided["segments"][1],
        json!({"invariant": "True", "transactions": ["inc1", "inc2", "inc3", "dec1"]})
    );
}

#[test]
fn the_benchmark_runs_each_mode() {
    let runs = report(
        &Process::txkit("segment bench --objects 10 --threads 3 --seconds 0.05 --json").finish(""),
    )["runs"]
        .clone();
    for (run, mode) in
        runs.as_array()
            .unwrap()
            .iter()
            .zip(["segmented", "coordinated", "serializable"])
    {
        let count = |name: &str| run[name].as_u64().unwrap();
        assert!(run["mode"] == mode && count("committed") > 0, "{run}");
        assert_eq!(
            count("coordinated") == count("committed") + count("aborted"),
            mode == "coordinated"
        );
    }
}
