//! Z3's output, which a shell script plays back. In an input, `!` stands for a line of `success`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::sync::LazyLock;
use std::time::Duration;

use segment_synth::{Checker, Object, Solver};

use crate::files::scratch;

pub const OBJECT: &str = r#"invariant = "x >= 0 or b"
[state]
x = { type = "int", merge = "max", start = 0 }
b = { type = "bool", merge = "or", start = false }
s = { type = "set", of = [0, 3], merge = "union", start = [] }
[transactions]
down.set = { x = "x - 1", s = "s" }
"#;

/// It takes the questions only after it has closed its output, so that nobody waits for more.
static PROGRAM: LazyLock<String> = LazyLock::new(|| {
    let path = scratch("solver");
    fs::write(&path, "#!/bin/sh\ncat \"$0.out\"\nexec cat >/dev/null\n").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o700)).unwrap();
    path.to_str().unwrap().into()
});

pub fn run(input: &[u8]) {
    let lines: Vec<_> = input.split(|&byte| byte == b'!').collect();
    fs::write(scratch("solver.out"), lines.join(&b"success\n"[..])).unwrap();
    let object: Object = OBJECT.parse().unwrap();
    if let Ok(mut solver) = Solver::start(&PROGRAM, Duration::from_secs(1))
        && let Ok(verdict) = Checker::new(&object, &mut solver).rises(0)
        && let Some(state) = verdict.witness()
    {
        assert_eq!(
            object.state_from_json(&object.state_json(state)).as_ref(),
            Ok(state)
        );
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let answers = [
        "unsat\n!",
        "unknown\n!",
        "sat\n((i0 (- 2))\n (i1 true)\n (i2 #x3)\n (i3 true))\n!",
        "sat\n((i0 50) (i1 false) (i2 #b0101) (i3 true))\n!sat\n((i0 1) (i1 false) (i2 #b0001) (i3 true))\n!",
        "sat\n(error \"line 9 column 10: model is not available\")\n!",
    ];
    answers
        .map(|answer| format!("!!!!!!!!{answer}").into())
        .into()
}
