//! What the pallet tells the runtime.

/// Rewards proven bandwidth, for example with a longer membership or a larger quota.
///
/// The benchmarks call it, so measured weights include the cost of the runtime's own reward.
pub trait OnProvenWork<AccountId> {
	/// `who` proved a body that is not empty, and a quorum agreed. `bytes` of it fitted the epoch's
	/// cap. `graduated` is true from its graduation on, so a reward that could not be given then
	/// can be given at its next check.
	fn on_proven_work(who: &AccountId, bytes: u64, graduated: bool);

	/// Makes the reward for the graduation of `who` cost its most.
	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(_who: &AccountId) {}
}

impl<AccountId> OnProvenWork<AccountId> for () {
	fn on_proven_work(_: &AccountId, _: u64, _: bool) {}
}

/// What the benchmarks need of a runtime.
#[cfg(feature = "runtime-benchmarks")]
pub trait BenchmarkHelper<AccountId, Signature> {
	/// Makes a key and returns its account.
	fn new_signer() -> AccountId;

	/// Signs with a key that [`Self::new_signer`] made.
	fn sign(signer: &AccountId, payload: &[u8]) -> Signature;

	/// Makes the source of randomness give some in this block.
	fn provide_randomness() {}
}

#[cfg(feature = "runtime-benchmarks")]
impl BenchmarkHelper<sp_runtime::AccountId32, sp_runtime::MultiSignature> for () {
	fn new_signer() -> sp_runtime::AccountId32 {
		sp_io::crypto::sr25519_generate(sp_runtime::KeyTypeId(*b"rcpt"), None).into()
	}

	fn sign(signer: &sp_runtime::AccountId32, payload: &[u8]) -> sp_runtime::MultiSignature {
		let public = <[u8; 32]>::from(signer.clone()).into();
		sp_io::crypto::sr25519_sign(sp_runtime::KeyTypeId(*b"rcpt"), &public, payload)
			.expect("`new_signer` put the key in the keystore")
			.into()
	}
}
