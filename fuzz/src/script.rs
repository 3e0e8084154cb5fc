//! An input, read as a series of choices. Past its end every choice is 0.

use txkit_base::Rng;

pub struct Script<'i> {
    rest: &'i [u8],
    /// How many things it has damaged or forged.
    pub damages: u32,
}

impl<'i> Script<'i> {
    pub fn new(input: &'i [u8]) -> Self {
        Self {
            rest: input,
            damages: 0,
        }
    }

    /// Scripts to start from.
    pub fn samples() -> Vec<Vec<u8>> {
        let mut rng = Rng::new(1);
        (1..=64)
            .map(|len| (0..8 * len).map(|_| rng.next_u64() as u8).collect())
            .collect()
    }

    pub fn is_over(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.rest.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    /// A number below `bound`, or 0.
    pub fn below(&mut self, bound: usize) -> usize {
        let high = if bound > 256 { self.byte() } else { 0 };
        usize::from(u16::from_le_bytes([self.byte(), high])) % bound.max(1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn take(&mut self, len: usize) -> &'i [u8] {
        self.rest.split_off(..len.min(self.rest.len())).unwrap()
    }

    /// Up to `most` bytes, after their number.
    pub fn bytes(&mut self, most: usize) -> &'i [u8] {
        let len = self.below(most + 1);
        self.take(len)
    }

    /// Makes one to three changes to `bytes`, most of them to a little-endian field.
    pub fn damage(&mut self, bytes: &mut Vec<u8>) {
        self.damages += 1;
        for _ in 0..self.pick(&[1, 1, 2, 3]) {
            let (how, at) = (self.byte(), self.below(bytes.len() + 1));
            let width = [1, 2, 4, 8, 8, 8, 1, 4][usize::from(how >> 5)].min(bytes.len() - at);
            let field = |at: usize| {
                let mut word = [0; 8];
                word.iter_mut()
                    .zip(&bytes[at..])
                    .for_each(|(to, from)| *to = *from);
                u64::from_le_bytes(word)
            };
            let word = match how & 15 {
                0..4 => field(at).wrapping_add_signed((self.byte() as i8 >> 4).into()),
                4 | 5 => self.byte().into(),
                6..9 => {
                    let bits = self.pick(&[64, 64, 64, 63, 62, 56, 54, 32, 31, 16]);
                    1_u64
                        .unbounded_shl(bits)
                        .wrapping_sub(self.pick(&[1, 1, 2, 0]))
                }
                9 => field(self.below(bytes.len())),
                10 | 11 => (0..width).fold(0, |word, at| word | u64::from(self.byte()) << (8 * at)),
                other => {
                    let end = bytes.len().min(at + self.below(64));
                    match other {
                        12 => bytes.truncate(at),
                        13 => drop(bytes.drain(at..end)),
                        14 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
                        _ => drop(bytes.splice(at..at, self.bytes(32).iter().copied())),
                    }
                    continue;
                }
            };
            bytes[at..at + width].copy_from_slice(&word.to_le_bytes()[..width]);
        }
    }
}
