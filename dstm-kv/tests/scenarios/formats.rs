//! The stored format, the two protocols, and placement.

use proptest::prelude::*;

use crate::rig::*;

const TOKEN: Token = Token {
    value: 7,
    connection: 3,
};

fn text(encode: impl FnOnce(&mut [u8]) -> Result<usize, txkit_base::BufferTooSmall>) -> String {
    let mut buffer = [0; 512];
    let len = encode(&mut buffer).unwrap();
    buffer[..len].escape_ascii().to_string()
}

fn greeting(info: &str) -> Result<redis::Session, Unfit> {
    let bytes = format!("${}\r\n{info}\r\n$40\r\n{}\r\n", info.len(), "a".repeat(40));
    redis::Session::decode_greeting(bytes.as_bytes(), &Prefix::default())
        .unwrap()
        .unwrap()
        .0
}

/// What a client that died after its commit has left, as lines of a name and its bytes.
#[test]
fn version_1_is_written_and_read_as_it_always_was() {
    let (golden, store, mut config) = (include_str!("version_1.txt"), Store::new(), config(1));
    config.inline_bytes = 4;
    let mut user = store.user_with(&config);
    user.write(&[("gone", "1"), ("kept", "1"), ("a b", "1")]);
    let txn = user.begin();
    assert_eq!(
        user.commit(
            txn,
            &[("gone", "-"), ("a b", "near"), (&"k".repeat(300), "apart")]
        ),
        COMMITTED
    );
    let line = |name: &String| match store.run(name, Action::Get) {
        Reply::Found(_, bytes) => format!(
            "{name} {}\n",
            bytes
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
        ),
        reply => panic!("{reply:?}"),
    };
    let written: String = store.names().iter().map(line).collect();
    assert!(written == golden, "\n{written}");

    let store = Store::new();
    for (name, hex) in golden.lines().map(|line| line.split_once(' ').unwrap()) {
        store.run(
            name,
            Action::Add(
                &(0..hex.len())
                    .step_by(2)
                    .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
                    .collect::<Vec<_>>(),
            ),
        );
    }
    store.user(2).sweep(SweepRule::new(u64::MAX)).unwrap();
    assert!(matches!(
        store.run("txkit:horizon", Action::Get),
        Reply::Found(_, b"H\x01\x01\0\0\0\0\0\0\0")
    ));
    assert_eq!(
        store
            .user(3)
            .read(&["gone", "kept", "a b", &"k".repeat(300)]),
        ["-", "1", "near", "apart"]
    );
}

#[test]
fn memcached_is_sent_only_classic_stores_and_conditional_deletes() {
    let actions = [
        Action::Get,
        Action::Add(b"\r\n"),
        Action::Swap(TOKEN, b"v"),
        Action::Delete(Some(TOKEN)),
        Action::Delete(None),
    ];
    assert_eq!(
        actions.map(|action| text(|buffer| memcached::encode(
            Command::new(b"k", action).unwrap(),
            buffer
        ))),
        [
            r"gets k\r\n",
            r"add k 0 0 2\r\n\r\n\r\n",
            r"cas k 0 0 1 7\r\nv\r\n",
            r"md k C7\r\n",
            r"md k\r\n"
        ]
    );
}

#[test]
fn a_reply_is_taken_only_when_whole_and_an_error_line_is_never_one() {
    type Decode = fn(&[u8], bool, u64) -> Decoded<'_, Reply<'_>>;
    let found = Reply::Found(TOKEN, b"END\r\n");
    for (decode, bytes, is_get, reply) in [
        (
            memcached::decode as Decode,
            &b"VALUE k 0 5 7\r\nEND\r\n\r\nEND\r\n"[..],
            true,
            found,
        ),
        (memcached::decode, b"EXISTS\r\n", false, Reply::Changed),
        (
            memcached::decode,
            b"SERVER_ERROR out of memory storing object\r\n",
            false,
            Reply::Full,
        ),
        (
            redis::decode,
            b"$13\r\n\x07\0\0\0\0\0\0\0END\r\n\r\n",
            true,
            found,
        ),
        (
            redis::decode,
            b"-OOM command not allowed when used memory > 'maxmemory'.\r\n",
            false,
            Reply::Full,
        ),
    ] {
        (0..bytes.len()).for_each(|len| assert_eq!(decode(&bytes[..len], is_get, 3), Ok(None)));
        assert_eq!(
            decode(&[bytes, b"more"].concat(), is_get, 3),
            Ok(Some((reply, bytes.len())))
        );
        assert!(decode(bytes, !is_get, 3).is_err());
        for error in [
            "ERROR\r\n",
            "CLIENT_ERROR bad data chunk\r\n",
            "SERVER_ERROR object too large for cache\r\n",
            "-NOSCRIPT No matching script\r\n",
        ] {
            assert!(
                decode(error.as_bytes(), is_get, 3)
                    .unwrap_err()
                    .to_string()
                    .contains(error.trim())
            );
        }
    }
}

#[test]
fn an_unfit_server_is_refused_with_the_setting_to_change() {
    let settings = |evictions, cas, size| {
        let text = format!(
            "STAT evictions {evictions}\r\nSTAT cas_enabled {cas}\r\nSTAT item_size_max {size}\r\nEND\r\n"
        );
        memcached::decode_settings(text.as_bytes(), 1_000_000)
            .unwrap()
            .unwrap()
            .0
            .map_err(|unfit| unfit.to_string())
    };
    assert_eq!(settings("off", "yes", 1 << 20), Ok(()));
    assert!(
        settings("on", "yes", 1 << 20)
            .unwrap_err()
            .contains("with -M")
    );
    assert!(
        settings("off", "no", 1 << 20)
            .unwrap_err()
            .contains("without -C")
    );
    assert!(settings("off", "yes", 1 << 19).unwrap_err().contains("-I"));
    assert!(greeting("maxmemory_policy:volatile-lru\r\n").is_ok());
    assert!(
        greeting("maxmemory_policy:allkeys-lru\r\n")
            .unwrap_err()
            .to_string()
            .contains("noeviction")
    );
    assert!(
        greeting("role:slave\r\nmaxmemory_policy:noeviction\r\n")
            .unwrap_err()
            .to_string()
            .contains("replica")
    );
}

#[test]
fn items_are_spread_evenly_and_a_new_server_takes_only_its_share() {
    let (servers, mut counts) = (
        [b"a", b"b", b"c", b"d"].map(|name| ServerId::new(name)),
        [0; 4],
    );
    for item in (0..10_000).map(|number: u32| number.to_string()) {
        let (before, after) = (
            place(item.as_bytes(), &servers[..3]),
            place(item.as_bytes(), &servers),
        );
        assert!(after == before || after == 3);
        counts[after] += 1;
    }
    // Placement is part of the stored format.
    assert_eq!(counts, [2423, 2563, 2527, 2487]);
}

proptest! {
    #[test]
    fn any_key_has_a_safe_name_of_its_own(a: Vec<u8>, b: Vec<u8>, repeats in 0..8_usize) {
        let (a, b, prefix) = (a.repeat(repeats), b.repeat(repeats), Prefix::new(&[b'p'; 64]).unwrap());
        let name = prefix.locator(&a);
        prop_assert!(name.len() <= 250 && name.iter().all(u8::is_ascii_graphic) && prefix.sweep_pass(&name) == Some(0));
        prop_assert_eq!(name == prefix.locator(&b), a == b);
    }

    #[test]
    fn no_bytes_from_a_server_reach_a_panic(bytes in "(VALUE |STAT |key=|%|END|[$*:-]|[0-9]{1,21}| |\r\n|.){0,12}", is_get: bool) {
        let bytes = bytes.as_bytes();
        let lens = [
            memcached::decode(bytes, is_get, 0).ok().flatten().map(|decoded| decoded.1),
            memcached::decode_settings(bytes, 0).ok().flatten().map(|decoded| decoded.1),
            memcached::decode_name(bytes).ok().flatten().map(|decoded| decoded.1),
            redis::decode(bytes, is_get, 0).ok().flatten().map(|decoded| decoded.1),
            redis::decode_list(bytes, drop).ok().flatten().map(|decoded| decoded.1),
            redis::Session::decode_greeting(bytes, &Prefix::default()).ok().flatten().map(|decoded| decoded.1),
        ];
        prop_assert!(lens.into_iter().flatten().all(|len| (1..=bytes.len()).contains(&len)));
    }

    #[test]
    fn no_damaged_item_reaches_a_panic_or_a_hang(item: prop::sample::Index, at: prop::sample::Index, byte: u8, sweeps: bool) {
        let (store, mut a, mut b) = start();
        let txn = a.begin();
        a.commit(txn, &[("x", &"v".repeat(1001)), ("y", "2")]);
        let name = item.get(&store.names()).clone();
        let Reply::Found(token, bytes) = store.run(&name, Action::Get) else { panic!("it is listed") };
        let mut bytes = bytes.to_vec();
        *at.get_mut(&mut bytes) = byte;
        store.run(&name, Action::Swap(token, &bytes));
        let outcome = if sweeps { b.sweep(SweepRule::new(u64::MAX)).err() } else { b.try_read(&["x", "y"]).err() };
        prop_assert!(matches!(outcome, None | Some(Outcome::Aborted(Cause::Damaged(_)))), "{outcome:?}");
    }
}

#[test]
fn a_command_takes_no_name_that_a_server_could_misread() {
    let long = [b'k'; 251];
    for name in [
        &b""[..],
        b"a b",
        b"a\r\nflush_all",
        b"a\0",
        b"\x7f",
        b"\xc3\xa9",
        &long,
    ] {
        assert!(Command::new(name, Action::Get).is_err(), "{name:?}");
    }
    for name in [&b"!"[..], b"~", &long[1..]] {
        assert_eq!(Command::new(name, Action::Get).map(Command::item), Ok(name));
    }
}
