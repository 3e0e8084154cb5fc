//! What memcached and Redis send. However the bytes are split on their way, they mean the same.

use std::fmt::Debug;

use dstm_kv::{Decoded, Prefix, memcached, redis};

fn check<'b, T: Debug>(bytes: &'b [u8], decode: impl Fn(&'b [u8]) -> Decoded<'b, T>) {
    match decode(bytes) {
        Ok(Some((whole, len))) => {
            assert!((1..=bytes.len()).contains(&len));
            for cut in [len / 2, len - 1, len] {
                match decode(&bytes[..cut]).unwrap() {
                    Some((part, _)) => assert_eq!(format!("{part:?}"), format!("{whole:?}")),
                    None => assert!(cut < len),
                }
            }
        }
        Ok(None) => assert!(matches!(decode(&bytes[..bytes.len() / 2]), Ok(None))),
        Err(unexpected) => assert!(unexpected.to_string().len() < 1000),
    }
}

pub fn run(input: &[u8]) {
    for is_get in [false, true] {
        check(input, |bytes| memcached::decode(bytes, is_get, 1));
        check(input, |bytes| redis::decode(bytes, is_get, 1));
    }
    check(input, |bytes| memcached::decode_settings(bytes, 1000));
    check(input, memcached::decode_name);
    check(input, |bytes| {
        redis::Session::decode_greeting(bytes, &Prefix::default())
    });
    check(input, |bytes| {
        let mut names = 0;
        let decoded = redis::decode_list(bytes, |name| {
            names += 1;
            Prefix::default().sweep_pass(name);
        });
        assert!(names == 0 || matches!(decoded, Ok(Some(_))));
        decoded
    });
}

pub fn seeds() -> Vec<Vec<u8>> {
    let info = "role:master\r\nmaxmemory_policy:noeviction\r\ncluster_enabled:0\r\n";
    let greeting = format!(
        "+OK\r\n${}\r\n{info}\r\n$40\r\n{}\r\n",
        info.len(),
        "a".repeat(40)
    );
    let seeds = [
        "VALUE k 0 5 7\r\nEND\r\n\r\nEND\r\n",
        "NOT_STORED\r\n",
        "SERVER_ERROR out of memory storing object\r\n",
        "STAT evictions off\r\nSTAT cas_enabled yes\r\nSTAT item_size_max 1048576\r\nEND\r\n",
        "key=txkit%3Ak%3Aa exp=-1\n",
        "BUSY\r\n",
        "$9\r\n12345678v\r\n",
        ":1\r\n",
        "-OOM command not allowed\r\n",
        "-NOAUTH\r\n",
        "*2\r\n$1\r\n0\r\n*2\r\n$9\r\ntxkit:k:a\r\n$40\r\ntxkit:s:00000000000000015f552ce482f2aa47\r\n",
        &greeting,
    ];
    seeds.map(Vec::from).into()
}
