// Written by `txkit segment synth`.

/// An object whose invariant is `type * int - len(rows - seen) <= 5000 and (best == None or best <= max(rows)) and (self or min(rows) != 3)`.
#[rustfmt::skip]
#[allow(clippy::all, missing_docs, nonstandard_style, unreachable_pub, unused, unused_comparisons)]
pub mod odd {
    use segment_core::{DecodeError, Overflow, Reader, Wire, Writer};

    /// What a replica holds. In a set, bit 0 stands for -2.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct State {
        pub type_: i64,
        pub int_: i64,
        pub best: Option<i64>,
        pub self_: bool,
        pub rows: u64,
        pub seen: u64,
    }

    impl Wire for State {
        const BYTES: usize = 0 + <i64>::BYTES + <i64>::BYTES + <Option<i64>>::BYTES + <bool>::BYTES + <u64>::BYTES + <u64>::BYTES;

        fn encode(&self, out: &mut Writer<'_>) {
            self.type_.encode(out);
            self.int_.encode(out);
            self.best.encode(out);
            self.self_.encode(out);
            self.rows.encode(out);
            self.seen.encode(out);
        }

        fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
            Ok(Self { type_: Wire::decode(input)?, int_: Wire::decode(input)?, best: Wire::decode(input)?, self_: Wire::decode(input)?, rows: Wire::decode(input)?, seen: Wire::decode(input)?, })
        }
    }

    /// A transaction, with its parameters.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Txn {
        Scale { if_: i64 },
        AddRow { a: i64, static_: i64 },
        AddRow_,
    }

    impl Wire for Txn {
        const BYTES: usize = 17;

        fn encode(&self, out: &mut Writer<'_>) {
            match *self {
                Self::Scale { if_: p0 } => { out.u8(0); p0.encode(out); }
                Self::AddRow { a: p0, static_: p1 } => { out.u8(1); p0.encode(out); p1.encode(out); }
                Self::AddRow_ => { out.u8(2); }
            }
        }

        fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
            match input.u8()? {
                0 => Ok(Self::Scale { if_: Wire::decode(input)? }),
                1 => Ok(Self::AddRow { a: Wire::decode(input)?, static_: Wire::decode(input)? }),
                2 => Ok(Self::AddRow_),
                _ => Err(DecodeError::Invalid("transaction")),
            }
        }
    }

    /// What to give to `Replica::new`.
    #[derive(Clone, Copy, Debug)]
    pub struct Object;

    impl segment_core::Object for Object {
        type State = State;
        type Txn = Txn;

        fn start(&self) -> State {
            State { type_: -3_i64, int_: 9_i64, best: (!true).then_some(0_i64), self_: false, rows: 0x0_u64, seen: 0x88_u64 }
        }

        #[inline]
        fn merge(&self, state: &mut State, other: &State) {
            let v16 = other.type_ < state.type_;
            let v17 = true & !v16;
            let v18 = if v17 { other.type_ } else { state.type_ };
            let v19 = state.int_ < other.int_;
            let v20 = true & !v19;
            let v21 = if v20 { other.int_ } else { state.int_ };
            let v22 = other.best.unwrap_or(0) < state.best.unwrap_or(0);
            let v23 = v22 | other.best.is_none();
            let v24 = v23 & !state.best.is_none();
            let v25 = true & !v24;
            let v26 = if v25 { other.best.unwrap_or(0) } else { state.best.unwrap_or(0) };
            let v27 = if v25 { other.best.is_none() } else { state.best.is_none() };
            let v28 = state.self_ | other.self_;
            let v29 = state.rows | other.rows;
            let v30 = state.seen & other.seen;
            *state = State { type_: v18, int_: v21, best: (!v27).then_some(v26), self_: v28, rows: v29, seen: v30 };
        }

        #[inline]
        fn apply(&self, state: &State, txn: &Txn) -> Result<State, Overflow> {
            match *txn {
                Txn::Scale { if_: p0 } => {
                    let v12 = p0 < -9223372036854775808_i64;
                    let v13 = true & !v12;
                    let v14 = 9223372036854775807_i64 < p0;
                    let v15 = true & !v14;
                    let v17 = i64::checked_mul(state.type_, p0).ok_or(Overflow)?;
                    let v19 = i64::checked_add(v17, 1_i64).ok_or(Overflow)?;
                    let v21 = i64::div_euclid(v19, 3);
                    let v22 = state.int_ < 0_i64;
                    let v23 = true & !v22;
                    let v24 = state.best.unwrap_or(0) < 0_i64;
                    let v25 = state.best.unwrap_or(0) == 0_i64;
                    let v26 = state.best.is_none() & !v25;
                    let v27 = true & !v24;
                    let v28 = true & !v26;
                    let v30 = state.rows & !0xffffffffffffffff_u64;
                    let v32 = v30 == 0x0_u64;
                    let v34 = state.seen & !0xffc_u64;
                    let v35 = v34 == 0x0_u64;
                    let v36 = v23 & v27;
                    let v37 = v36 & v28;
                    let v38 = v37 & v32;
                    let v39 = v38 & v35;
                    let v40 = v13 & v15;
                    let v41 = v40 & v39;
                    if v41 { Ok(State { type_: v21, int_: state.int_, best: (!state.best.is_none()).then_some(state.best.unwrap_or(0)), self_: state.self_, rows: state.rows, seen: state.seen }) } else { Err(Overflow) }
                }
                Txn::AddRow { a: p0, static_: p1 } => {
                    let v13 = p0 < -3_i64;
                    let v14 = true & !v13;
                    let v15 = 62_i64 < p0;
                    let v16 = true & !v15;
                    let v19 = p1 < 0_i64;
                    let v20 = true & !v19;
                    let v21 = 9_i64 < p1;
                    let v22 = true & !v21;
                    let v24 = if (-2..=61).contains(&p0) { 1_u64 << (p0 - -2_i64) } else { 0 };
                    let v25 = v24 == 0x0_u64;
                    let v26 = 0x0_u64 | v24;
                    let v27 = state.rows | v26;
                    let v28 = state.seen & state.rows;
                    let v29 = if (-2..=61).contains(&p1) { 1_u64 << (p1 - -2_i64) } else { 0 };
                    let v30 = v29 == 0x0_u64;
                    let v31 = 0x0_u64 | v29;
                    let v32 = v28 | v31;
                    let v33 = state.int_ < 0_i64;
                    let v34 = true & !v33;
                    let v35 = state.best.unwrap_or(0) < 0_i64;
                    let v36 = state.best.unwrap_or(0) == 0_i64;
                    let v37 = state.best.is_none() & !v36;
                    let v38 = true & !v35;
                    let v39 = true & !v37;
                    let v41 = v27 & !0xffffffffffffffff_u64;
                    let v42 = v41 == 0x0_u64;
                    let v43 = true & !v25;
                    let v45 = v32 & !0xffc_u64;
                    let v46 = v45 == 0x0_u64;
                    let v47 = true & !v30;
                    let v48 = v34 & v38;
                    let v49 = v48 & v39;
                    let v50 = v49 & v42;
                    let v51 = v50 & v43;
                    let v52 = v51 & v46;
                    let v53 = v52 & v47;
                    let v54 = v14 & v16;
                    let v55 = v54 & v20;
                    let v56 = v55 & v22;
                    let v57 = v56 & v53;
                    if v57 { Ok(State { type_: state.type_, int_: state.int_, best: (!state.best.is_none()).then_some(state.best.unwrap_or(0)), self_: state.self_, rows: v27, seen: v32 }) } else { Err(Overflow) }
                }
                Txn::AddRow_ => {
                    let v11 = state.rows == 0x0_u64;
                    let v12 = -2 + i64::from((state.rows | 1).ilog2());
                    let v13 = if v11 { 0_i64 } else { v12 };
                    let v15 = true & !state.best.is_none();
                    let v16 = i64::checked_sub(state.best.unwrap_or(0), 1_i64).ok_or(Overflow)?;
                    let v17 = if state.self_ { v13 } else { v16 };
                    let v18 = if state.self_ { v11 } else { false };
                    let v19 = if state.self_ { true } else { v15 };
                    let v20 = true & !state.self_;
                    let v22 = 0x8_u64 & state.seen;
                    let v23 = v22 == 0x0_u64;
                    let v24 = true & !v23;
                    let v25 = v20 | v24;
                    let v26 = i64::checked_sub(state.int_, 1_i64).ok_or(Overflow)?;
                    let v27 = v26 < 0_i64;
                    let v28 = true & !v27;
                    let v29 = v17 < 0_i64;
                    let v30 = v17 == 0_i64;
                    let v31 = v18 & !v30;
                    let v32 = true & !v29;
                    let v33 = true & !v31;
                    let v35 = state.rows & !0xffffffffffffffff_u64;
                    let v36 = v35 == 0x0_u64;
                    let v38 = state.seen & !0xffc_u64;
                    let v39 = v38 == 0x0_u64;
                    let v40 = v28 & v19;
                    let v41 = v40 & v32;
                    let v42 = v41 & v33;
                    let v43 = v42 & v36;
                    let v44 = v43 & v39;
                    if v44 { Ok(State { type_: state.type_, int_: v26, best: (!v18).then_some(v17), self_: v25, rows: state.rows, seen: state.seen }) } else { Err(Overflow) }
                }
            }
        }

        #[inline]
        fn is_valid(&self, state: &State) -> Result<bool, Overflow> {
            let v17 = state.int_ < 0_i64;
            let v18 = true & !v17;
            let v19 = state.best.unwrap_or(0) < 0_i64;
            let v20 = state.best.unwrap_or(0) == 0_i64;
            let v21 = state.best.is_none() & !v20;
            let v22 = true & !v19;
            let v23 = true & !v21;
            let v25 = state.rows & !0xffffffffffffffff_u64;
            let v27 = v25 == 0x0_u64;
            let v29 = state.seen & !0xffc_u64;
            let v30 = v29 == 0x0_u64;
            let v31 = v18 & v22;
            let v32 = v31 & v23;
            let v33 = v32 & v27;
            let v34 = v33 & v30;
            let v35 = i64::checked_mul(state.type_, state.int_).ok_or(Overflow)?;
            let v36 = state.rows & !state.seen;
            let v37 = i64::from(v36.count_ones());
            let v38 = i64::checked_sub(v35, v37).ok_or(Overflow)?;
            let v40 = 5000_i64 < v38;
            let v41 = true & !v40;
            let v42 = state.best.is_none() == true;
            let v43 = v20 & v42;
            let v44 = state.rows == 0x0_u64;
            let v45 = -2 + i64::from((state.rows | 1).ilog2());
            let v46 = if v44 { 0_i64 } else { v45 };
            let v47 = v46 < state.best.unwrap_or(0);
            let v48 = v47 | v44;
            let v49 = v48 & !state.best.is_none();
            let v50 = true & !v49;
            let v51 = v43 | v50;
            let v53 = v41 & v51;
            let v54 = -2 + i64::from(state.rows.trailing_zeros() % 64);
            let v55 = if v44 { 0_i64 } else { v54 };
            let v57 = v55 == 3_i64;
            let v58 = v44 == false;
            let v59 = v57 & v58;
            let v60 = true & !v59;
            let v61 = state.self_ | v60;
            let v63 = v53 & v61;
            let v64 = v34 & v63;
            Ok(v64)
        }

        fn segment(&self, agreed: &State) -> Option<u16> {
            [1, 0].into_iter().find(|&segment| self.contains(segment, agreed, agreed) == Ok(true))
        }

        #[inline]
        fn allows(&self, segment: u16, txn: &Txn) -> bool {
            match segment {
                0 => matches!(txn, Txn::Scale { if_: _ }),
                1 => matches!(txn, Txn::AddRow { a: _, static_: _ } | Txn::AddRow_),
                _ => false,
            }
        }

        #[inline]
        fn contains(&self, segment: u16, agreed: &State, state: &State) -> Result<bool, Overflow> {
            match segment {
                // type <= agreed.type + 7
                0 => {
                    let v18 = i64::checked_add(agreed.type_, 7_i64).ok_or(Overflow)?;
                    let v19 = v18 < state.type_;
                    let v20 = true & !v19;
                    Ok(v20)
                }
                // best == None and not self
                1 => {
                    let v17 = state.best.unwrap_or(0) == 0_i64;
                    let v18 = state.best.is_none() == true;
                    let v19 = v17 & v18;
                    let v20 = true & !state.self_;
                    let v22 = v19 & v20;
                    Ok(v22)
                }
                _ => Ok(false),
            }
        }
    }
}
