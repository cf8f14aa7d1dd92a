//! Tests of the reputation pallet.
