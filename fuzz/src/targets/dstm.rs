//! DSTM's items. Two clients work on one store, in which a script damages, plants and removes items.

use dstm_kv::{
    Action, Cause, Client, ClientConfig, Command, Event, MemoryStore, Outcome, Reply, SweepRule,
    Txn, Use, split_memory,
};

use crate::files::golden;
use crate::script::Script;
use crate::{Pool, with_pool};

const KEYS: [&[u8]; 4] = [b"gone", b"kept", b"a b", &[b'k'; 300]];
const MAX_STEPS: usize = 100;
/// Enough for any transaction to time out, and for its client to tidy up.
const MAX_TURNS: usize = 5000;

struct User<'m> {
    client: Client<'m>,
    /// The keys that each transaction will write, as bits, and their value.
    plans: [(u8, Option<&'static [u8]>); 2],
    now_ns: u64,
}

fn keys(bits: u8) -> impl Iterator<Item = &'static [u8]> {
    (0..KEYS.len())
        .filter(move |at| bits >> at & 1 == 1)
        .map(|at| KEYS[at])
}

impl<'m> User<'m> {
    fn new(pool: &mut Pool<'m>, seed: u64) -> Self {
        let mut config = ClientConfig::new(seed);
        (config.max_txns, config.max_txn_keys, config.max_item_bytes) = (2, 4, 2000);
        (config.inline_bytes, config.arena_bytes) = (4, 1 << 13);
        config.timeout_ns = 20 * config.retry_ns.max(config.max_backoff_ns);
        let memory = split_memory(pool, config.layout().unwrap()).unwrap();
        Self {
            client: Client::new(&config, memory, 1).unwrap(),
            plans: [(0, None); 2],
            now_ns: 1,
        }
    }

    fn begin(&mut self, bits: u8, value: Option<&'static [u8]>) -> Option<Txn> {
        let txn = self.client.begin(self.now_ns, 0).ok()?;
        keys(bits).for_each(|key| self.client.declare(txn, key, Use::Read).unwrap());
        self.client.open(self.now_ns, txn).unwrap();
        self.plans[txn.index()] = (bits >> 4, value);
        Some(txn)
    }

    /// Serves one event, command or timer. False if there is none.
    fn turn(&mut self, store: &mut MemoryStore<'_>, is_sound: bool) -> bool {
        let mut buffer = [0; 4096];
        if let Some(event) = self.client.poll_event() {
            match event {
                Event::Opened(txn) => {
                    let (bits, value) = self.plans[txn.index()];
                    KEYS.iter().for_each(|key| _ = self.client.get(txn, key));
                    keys(bits).for_each(|key| _ = self.client.set(txn, key, value));
                    self.client.commit(self.now_ns, txn).unwrap();
                }
                Event::Ended(_, Outcome::Aborted(Cause::Damaged(damage))) => {
                    assert!(!is_sound, "{damage}")
                }
                _ => {}
            }
        } else if let Some((tag, command)) = self.client.poll_command(&mut buffer).unwrap() {
            // A name that came out of an item must not be able to carry a command to a server.
            let name = command.item();
            assert!(
                name.len() <= 250
                    && name.starts_with(b"txkit:")
                    && name.iter().all(u8::is_ascii_graphic),
                "a command names {}",
                name.escape_ascii()
            );
            // Commands take time, so that a loop of them can time out.
            self.now_ns += self.client.config().timeout_ns / 200;
            self.client
                .handle_reply(self.now_ns, tag, store.execute(command));
            self.client.handle_timeout(self.now_ns);
        } else if let Some(due_ns) = self.client.poll_timeout() {
            self.now_ns = self.now_ns.max(due_ns);
            self.client.handle_timeout(self.now_ns);
        } else {
            return false;
        }
        true
    }
}

fn play(mut pool: Pool<'_>, mut script: Script<'_>) {
    let memory = split_memory(&mut pool, MemoryStore::layout(256, 1 << 16).unwrap()).unwrap();
    let mut store = MemoryStore::new(256, 1 << 16, memory).unwrap();
    for (name, bytes) in golden(include_str!(
        "../../../dstm-kv/tests/scenarios/version_1.txt"
    )) {
        store.execute(Command::new(name.as_bytes(), Action::Add(&bytes)).unwrap());
    }
    let mut users = [2, 3].map(|seed| User::new(&mut pool, seed));
    for step in 0..MAX_STEPS {
        if script.is_over() {
            break;
        }
        let (how, user) = (script.below(12), &mut users[script.below(2)]);
        let names: Vec<_> = store.names().collect();
        let item = &*names
            .get(script.below(names.len()))
            .map_or(Vec::new(), |name| name.to_vec());
        match how {
            0..3 => {
                _ = user.begin(
                    script.byte(),
                    script.pick(&[None, Some(&b"1"[..]), Some(b"stored apart")]),
                )
            }
            3..7 => _ = (0..script.below(40)).all(|_| user.turn(&mut store, script.damages == 0)),
            7 => {
                let mut rule = SweepRule::new(script.pick(&[u64::MAX, user.now_ns]));
                rule.repairs = script.flag();
                // Statuses that are swept out of turn count as lost.
                script.damages += 1;
                let _ = user.client.sweep(user.now_ns, item, rule);
            }
            8 => *user = User::new(&mut pool, 4 + step as u64),
            _ if item.is_empty() => {}
            _ => {
                let Reply::Found(_, bytes) =
                    store.execute(Command::new(item, Action::Get).unwrap())
                else {
                    continue;
                };
                let mut bytes = if how == 9 {
                    script.bytes(255).into()
                } else {
                    bytes.to_vec()
                };
                script.damage(&mut bytes);
                store.execute(Command::new(item, Action::Delete(None)).unwrap());
                if !bytes.is_empty() {
                    store.execute(Command::new(item, Action::Add(&bytes)).unwrap());
                }
            }
        }
    }
    for user in &mut users {
        user.begin(0x1f, Some(b"last"));
        let is_done = (0..MAX_TURNS).any(|_| !user.turn(&mut store, script.damages == 0));
        assert!(
            is_done && user.client.is_idle(),
            "the client never comes to rest"
        );
    }
}

pub fn run(input: &[u8]) {
    with_pool(|pool| play(pool, Script::new(input)));
}

pub fn seeds() -> Vec<Vec<u8>> {
    Script::samples()
}
