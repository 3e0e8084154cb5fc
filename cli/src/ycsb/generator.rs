//! Draws operations and records as YCSB does.

use txkit_base::Rng;

use super::workload::{Distribution, Workload};

const THETA: f64 = 0.99;
/// YCSB's `zipfian` draws from this many items, whose zeta is the second number.
const SCRAMBLED: (u64, f64) = (10_000_000_000, 26.469_028_201_783_02);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Read,
    Update,
    Insert,
    ReadModifyWrite,
    Scan,
}

/// FNV-1a over the number's little-endian bytes, made positive.
fn scramble(number: u64) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    (number
        .to_le_bytes()
        .into_iter()
        .fold(0xcbf2_9ce4_8422_2325, step) as i64)
        .unsigned_abs()
}

/// Gray and others' approximation of a Zipf distribution.
#[derive(Default)]
struct Zipf {
    items: u64,
    zeta: f64,
    eta: f64,
}

impl Zipf {
    fn new(items: u64, zeta: f64) -> Self {
        let eta = (1.0 - (2.0 / items as f64).powf(1.0 - THETA))
            / (1.0 - (1.0 + 0.5_f64.powf(THETA)) / zeta);
        Self { items, zeta, eta }
    }

    fn grow_to(&mut self, items: u64) {
        if items > self.items {
            let added: f64 = (self.items + 1..=items)
                .map(|rank| (rank as f64).powf(-THETA))
                .sum();
            *self = Self::new(items, self.zeta + added);
        }
    }

    fn draw(&self, unit: f64) -> u64 {
        if unit * self.zeta < 1.0 + 0.5_f64.powf(THETA) {
            return u64::from(unit * self.zeta >= 1.0);
        }
        // The exponent is 1 / (1 - THETA).
        ((self.items as f64 * (self.eta * (unit - 1.0) + 1.0).powi(100)) as u64).min(self.items - 1)
    }
}

pub(crate) struct Generator {
    workload: Workload,
    rng: Rng,
    zipf: Zipf,
    scans: Zipf,
    draws: u64,
}

impl Generator {
    pub(crate) fn new(workload: &Workload, seed: u64) -> Self {
        let scrambled = workload.distribution == Distribution::Zipfian;
        let zipf = if scrambled {
            Zipf::new(SCRAMBLED.0, SCRAMBLED.1)
        } else {
            Zipf::default()
        };
        Self {
            workload: workload.clone(),
            rng: Rng::new(seed),
            zipf,
            scans: Zipf::default(),
            draws: 0,
        }
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        (self.rng, self.draws) = (Rng::new(seed), 0);
    }

    pub(crate) fn key(&self, record: u64) -> String {
        format!("user{}", self.key_number(record))
    }

    pub(crate) fn key_number(&self, record: u64) -> u64 {
        if self.workload.hashed {
            scramble(record)
        } else {
            record
        }
    }

    pub(crate) fn scan_length(&mut self) -> u64 {
        if !self.workload.has_zipfian_scans {
            return self.rng.between(1, self.workload.max_scan);
        }
        let unit = self.unit();
        self.scans.grow_to(self.workload.max_scan);
        1 + self.scans.draw(unit)
    }

    fn unit(&mut self) -> f64 {
        (self.rng.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn kind(&mut self) -> Kind {
        let mut left = self.unit() * self.workload.total();
        let Workload {
            update,
            insert,
            read_modify_write,
            scan,
            ..
        } = self.workload;
        let others = [
            (Kind::Scan, scan),
            (Kind::Update, update),
            (Kind::Insert, insert),
            (Kind::ReadModifyWrite, read_modify_write),
        ];
        let chosen = others.into_iter().find(|(_, weight)| {
            left -= weight;
            left < 0.0
        });
        chosen.map_or(Kind::Read, |(kind, _)| kind)
    }

    /// One of the first `records`, a number that never falls.
    pub(crate) fn record(&mut self, records: u64) -> u64 {
        let unit = self.unit();
        match self.workload.distribution {
            Distribution::Uniform => (unit * records as f64) as u64,
            Distribution::Sequential => {
                self.draws += 1;
                (self.draws - 1) % records
            }
            Distribution::Hotspot => {
                let hot = (records as f64 * self.workload.hot_records) as u64;
                let is_hot = hot == records || (hot > 0 && unit < self.workload.hot_operations);
                if is_hot {
                    self.rng.below(hot)
                } else {
                    hot + self.rng.below(records - hot)
                }
            }
            Distribution::Zipfian => scramble(self.zipf.draw(unit)) % records,
            Distribution::Latest => {
                self.zipf.grow_to(records);
                records - 1 - self.zipf.draw(unit)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequential_and_hotspot_draw_what_they_say() {
        let draws = |distribution| {
            let mut workload = super::super::WorkloadArgs::default().load().ok().unwrap();
            workload.distribution = distribution;
            let mut generator = Generator::new(&workload, 1);
            (0..10_000).map(move |_| generator.record(100))
        };
        assert!(draws(Distribution::Sequential).eq((0..100).cycle().take(10_000)));
        assert!(
            (7800..8200).contains(
                &draws(Distribution::Hotspot)
                    .filter(|&record| record < 20)
                    .count()
            )
        );
        assert_eq!(draws(Distribution::Hotspot).max(), Some(99));
    }

    #[test]
    fn keys_and_skew_match_ycsb() {
        assert_eq!(scramble(0), 6_284_781_860_667_377_211);
        let (zipf, mut counts) = (Zipf::new(SCRAMBLED.0, SCRAMBLED.1), [0; 1000]);
        for step in 0..100_000 {
            counts[(scramble(zipf.draw(f64::from(step) / 1e5)) % 1000) as usize] += 1;
        }
        assert!((3700..4000).contains(counts.iter().max().unwrap()));
    }
}
