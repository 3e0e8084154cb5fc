//! Clients on one store in memory, with a clock that jumps to the next timer.

use std::alloc::Layout;
use std::cell::RefCell;
use std::mem::MaybeUninit;
use std::rc::Rc;

pub(crate) use dstm_kv::*;

pub(crate) const COMMITTED: Outcome = Outcome::Committed;
pub(crate) const CONFLICT: Outcome = Outcome::Aborted(Cause::Conflict);

pub(crate) fn memory(layout: Layout) -> &'static mut [MaybeUninit<u8>] {
    txkit_base::split_memory(
        &mut Box::leak(Box::new_uninit_slice(layout.size() + layout.align())),
        layout,
    )
    .unwrap()
}

pub(crate) fn config(seed: u64) -> ClientConfig {
    let mut config = ClientConfig::new(seed);
    (config.max_txns, config.max_txn_keys, config.max_item_bytes) = (3, 100, 30_000);
    (config.inline_bytes, config.arena_bytes) = (1000, 128 << 10);
    config
}

/// A command that has been taken from its client.
#[derive(Clone, Debug)]
pub(crate) struct Held {
    pub(crate) tag: Tag,
    pub(crate) item: String,
    pub(crate) action: Action<'static>,
}

impl Held {
    pub(crate) fn is_lock(&self) -> bool {
        matches!(self.action, Action::Swap(_, [b'L', _, 2 | 3, ..]))
    }

    pub(crate) fn is_commit(&self) -> bool {
        matches!(self.action, Action::Swap(_, [b'S', _, 2, ..]))
    }
}

#[derive(Clone)]
pub(crate) struct Store(Rc<RefCell<MemoryStore<'static>>>);

impl Store {
    pub(crate) fn new() -> Self {
        Self(Rc::new(RefCell::new(
            MemoryStore::new(
                500,
                256 << 10,
                memory(MemoryStore::layout(500, 256 << 10).unwrap()),
            )
            .unwrap(),
        )))
    }

    pub(crate) fn run(&self, item: &str, action: Action<'_>) -> Reply<'static> {
        match self
            .0
            .borrow_mut()
            .execute(Command::new(item.as_bytes(), action).unwrap())
        {
            Reply::Found(token, bytes) => Reply::Found(token, bytes.to_vec().leak()),
            Reply::Missing => Reply::Missing,
            Reply::Done => Reply::Done,
            Reply::Changed => Reply::Changed,
            reply => panic!("{reply:?}"),
        }
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .borrow()
            .names()
            .map(|name| name.escape_ascii().to_string())
            .collect();
        names.sort();
        names
    }

    pub(crate) fn user(&self, seed: u64) -> User {
        self.user_with(&config(seed))
    }

    pub(crate) fn user_with(&self, config: &ClientConfig) -> User {
        User {
            client: Client::new(config, memory(config.layout().unwrap()), 1).unwrap(),
            store: self.clone(),
            now_ns: 1,
            rounds: 0,
        }
    }
}

pub(crate) struct User {
    pub(crate) client: Client<'static>,
    store: Store,
    pub(crate) now_ns: u64,
    /// How many round trips it has waited for.
    pub(crate) rounds: u32,
}

impl User {
    pub(crate) fn take(&mut self) -> Vec<Held> {
        let mut buffer = vec![0; self.client.config().max_command_bytes()];
        let next = || {
            let (tag, command) = self.client.poll_command(&mut buffer).unwrap()?;
            let action = match command.action() {
                Action::Get => Action::Get,
                Action::Add(bytes) => Action::Add(bytes.to_vec().leak()),
                Action::Swap(token, bytes) => Action::Swap(token, bytes.to_vec().leak()),
                Action::Delete(token) => Action::Delete(token),
            };
            Some(Held {
                tag,
                item: String::from_utf8(command.item().to_vec()).unwrap(),
                action,
            })
        };
        std::iter::from_fn(next).collect()
    }

    /// Turns until there is an event, or nothing to do. `serve` may answer a command in the store's place.
    pub(crate) fn wait_with(
        &mut self,
        mut serve: impl FnMut(&Held) -> Option<Reply<'static>>,
    ) -> Option<Event> {
        loop {
            if let Some(event) = self.client.poll_event() {
                return Some(event);
            }
            let commands = self.take();
            self.rounds += u32::from(!commands.is_empty());
            for held in &commands {
                let reply = serve(held).unwrap_or_else(|| self.store.run(&held.item, held.action));
                self.client.handle_reply(self.now_ns, held.tag, reply);
            }
            if commands.is_empty() {
                self.now_ns = self.client.poll_timeout()?;
                self.client.handle_timeout(self.now_ns);
            }
        }
    }

    pub(crate) fn tidy(&mut self) {
        assert_eq!(
            (self.wait_with(|_| None), self.client.is_idle()),
            (None, true)
        );
    }

    pub(crate) fn begin(&mut self) -> Txn {
        self.client.begin(self.now_ns, 0).unwrap()
    }

    pub(crate) fn start_open(&mut self, txn: Txn, keys: &[(&str, Use)]) {
        keys.iter()
            .for_each(|(key, usage)| self.client.declare(txn, key.as_bytes(), *usage).unwrap());
        self.client.open(self.now_ns, txn).unwrap();
    }

    /// The values, with `-` for none.
    pub(crate) fn open(&mut self, txn: Txn, keys: &[(&str, Use)]) -> Result<Vec<String>, Outcome> {
        self.start_open(txn, keys);
        if let Event::Ended(_, outcome) = self.wait_with(|_| None).unwrap() {
            return Err(outcome);
        }
        Ok(keys
            .iter()
            .map(|(key, _)| {
                self.client
                    .get(txn, key.as_bytes())
                    .unwrap()
                    .unwrap_or(b"-")
                    .escape_ascii()
                    .to_string()
            })
            .collect())
    }

    /// `-` deletes. Stops as soon as the outcome is known, as a client that then dies does.
    pub(crate) fn commit_with(
        &mut self,
        txn: Txn,
        writes: &[(&str, &str)],
        serve: impl FnMut(&Held) -> Option<Reply<'static>>,
    ) -> Outcome {
        writes.iter().for_each(|(key, value)| {
            self.client
                .set(
                    txn,
                    key.as_bytes(),
                    (*value != "-").then_some(value.as_bytes()),
                )
                .unwrap()
        });
        self.client.commit(self.now_ns, txn).unwrap();
        let Some(Event::Ended(_, outcome)) = self.wait_with(serve) else {
            panic!("it has not ended")
        };
        outcome
    }

    pub(crate) fn commit(&mut self, txn: Txn, writes: &[(&str, &str)]) -> Outcome {
        self.commit_with(txn, writes, |_| None)
    }

    pub(crate) fn write(&mut self, writes: &[(&str, &str)]) {
        let txn = self.begin();
        assert_eq!(self.commit(txn, writes), COMMITTED);
        self.tidy();
    }

    pub(crate) fn try_read(&mut self, keys: &[&str]) -> Result<Vec<String>, Outcome> {
        let txn = self.begin();
        let values = self.open(
            txn,
            &keys.iter().map(|key| (*key, Use::Read)).collect::<Vec<_>>(),
        )?;
        assert_eq!(self.commit(txn, &[]), COMMITTED);
        Ok(values)
    }

    pub(crate) fn read(&mut self, keys: &[&str]) -> Vec<String> {
        self.try_read(keys).unwrap()
    }

    pub(crate) fn sweep(&mut self, rule: SweepRule) -> Result<(), Outcome> {
        let mut names = self.store.names();
        names.sort_by_key(|name| Prefix::default().sweep_pass(name.as_bytes()));
        for name in names {
            self.client
                .sweep(self.now_ns, name.as_bytes(), rule)
                .unwrap();
            match self.wait_with(|_| None) {
                Some(Event::Ended(_, outcome)) if outcome != COMMITTED => return Err(outcome),
                _ => {}
            }
        }
        Ok(())
    }
}

/// A store in which x and y are 1, and two clients.
pub(crate) fn start() -> (Store, User, User) {
    let store = Store::new();
    store.user(0).write(&[("x", "1"), ("y", "1")]);
    let (a, b) = (store.user(1), store.user(2));
    (store, a, b)
}
