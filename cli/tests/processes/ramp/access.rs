//! Who may listen and connect.

use std::path::PathBuf;

use super::modes::Mode;
use crate::harness::{COMMITTED, Process, assert_error};

pub(crate) struct KeyFile(PathBuf);

impl KeyFile {
    pub(crate) fn new(name: &str, secret: &str) -> Self {
        let path = std::env::temp_dir().join(format!("txkit-{}-{name}.key", std::process::id()));
        std::fs::write(&path, secret).unwrap();
        Self(path)
    }

    pub(crate) fn flag(&self) -> String {
        format!("--key-file {}", self.0.display())
    }
}

impl Drop for KeyFile {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.0);
    }
}

#[test]
fn an_open_address_needs_a_good_key() {
    let short = KeyFile::new("short", "secret");
    for (flag, cause) in [
        (String::new(), "--key-file"),
        (short.flag(), "16 to 4096 bytes"),
    ] {
        let exit =
            Process::spawn(&format!("serve --cluster tcp://0.0.0.0:0 --id 0 {flag}")).finish("");
        assert!(
            exit.code == Some(2) && exit.stderr.contains(cause),
            "{exit:?}"
        );
    }
}

#[test]
fn only_holders_of_the_key_get_in() {
    let secret = format!("{:032x}", txkit_host::random_seed().unwrap());
    let right = KeyFile::new("right", &secret);
    let with_newline = KeyFile::new("newline", &format!("{secret}\r\n"));
    let wrong = KeyFile::new("wrong", "some other long secret");
    let mut server = Process::spawn(&format!(
        "serve --cluster tcp://0.0.0.0:0 --id 0 {}",
        right.flag()
    ));
    let cluster = server
        .line()
        .replace("ready tcp://0.0.0.0", "tcp://127.0.0.1");

    assert_error(
        &Mode::Tcp.exec(&cluster, &wrong.flag()).ask("put a 1"),
        "wrong key",
    );
    assert_error(
        &Mode::Tcp.exec(&cluster, "").ask("put a 1"),
        "requires a key file",
    );
    let mut holder = Mode::Tcp.exec(&cluster, &with_newline.flag());
    assert_eq!(
        holder.ask("get a"),
        r#"{"status":"committed","values":[null]}"#
    );
    assert_eq!(holder.ask("put a 1"), COMMITTED);
}

#[test]
fn a_client_with_a_key_refuses_a_server_without() {
    let key = KeyFile::new("client", "a secret that is long enough");
    let cluster = Mode::Tcp.cluster(1);
    let _server = Process::serve(&cluster, "0", "");
    assert_error(
        &Mode::Tcp.exec(&cluster, &key.flag()).ask("get a"),
        "cannot prove itself",
    );
}
