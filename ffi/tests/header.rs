//! Generates the header, and checks that the committed one is the same.

use std::path::Path;

/// Adds the usual ownership and thread rules to a call that states none of its own.
fn with_rules(item: &str) -> String {
    let Some((comment, call)) = item
        .split_once(" */\n")
        .filter(|(_, code)| code.ends_with(");") && !code.starts_with("typedef"))
    else {
        return item.into();
    };
    let (_, parameters) = call.split_once('(').unwrap();
    let (kind, name) = parameters
        .split([',', ')'])
        .next()
        .unwrap()
        .rsplit_once(" *")
        .unwrap_or_default();
    let threads = match kind
        .strip_prefix("struct ")
        .filter(|kind| kind.ends_with(name))
    {
        _ if parameters.contains("struct txk_cicada_store *store") => {
            "any number at once on `store`".into()
        }
        Some(_) if !["config", "fabric"].contains(&name) => {
            format!("one call at a time on `{name}`")
        }
        _ => "any".into(),
    };
    let ownership = if comment.contains("Ownership:") {
        ""
    } else {
        " *\n * Ownership: it keeps no pointer.\n"
    };
    if comment.contains("Threads:") {
        let (text, threads) = comment.split_at(comment.find(" * Threads:").unwrap());
        let text = text.strip_suffix(" *\n").unwrap_or(text);
        return format!("{text}{ownership}{threads} */\n{call}");
    }
    format!("{comment}{ownership} * Threads: {threads}.\n */\n{call}")
}

fn generate(root: &Path) -> String {
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    config.after_includes = Some(format!(
        "\nstruct ibv_mr;\nstruct ibv_pd;\nstruct ibv_qp;\n\n/** The version of this header. */\n#define TXK_VERSION \"{}\"",
        env!("CARGO_PKG_VERSION")
    ));
    let builder = cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"));
    let mut text = Vec::new();
    builder.generate().unwrap().write(&mut text);
    let items: Vec<_> = std::str::from_utf8(&text)
        .unwrap()
        .split("\n\n")
        .map(with_rules)
        .collect();
    items.join("\n\n")
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (path, header) = (root.join("include/txkit.h"), generate(root));
    if std::env::var_os("TXKIT_WRITE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == header,
        "include/txkit.h is stale: run `make header`"
    );
}
