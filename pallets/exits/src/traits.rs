//! What the pallet tells the runtime.

/// Lets other pallets act on audits.
///
/// The benchmarks call it, so measured weights include the runtime's own work.
pub trait OnAudits<AccountId> {
	/// The score of `exit`, after its samples changed. It is 0 for one that is not drawable or no
	/// longer listed.
	fn on_score(exit: &AccountId, score: u32);

	/// `voter` committed to a round and did not report it. Unless this costs it something, a voter
	/// can keep back the rounds whose draw it does not like.
	fn on_withheld(voter: &AccountId);
}

impl<AccountId> OnAudits<AccountId> for () {
	fn on_score(_: &AccountId, _: u32) {}

	fn on_withheld(_: &AccountId) {}
}

/// What the benchmarks need of a runtime.
#[cfg(feature = "runtime-benchmarks")]
pub trait BenchmarkHelper<AccountId> {
	/// Makes `who` an agent.
	fn make_agent(who: &AccountId);

	/// Makes `who` a voter, and one whose next strike costs the most to record.
	fn make_voter(who: &AccountId);

	/// Makes the source of randomness give that of the block before this one.
	fn provide_randomness();
}

/// Enough where everyone is an agent and a voter, and every block has randomness.
#[cfg(feature = "runtime-benchmarks")]
impl<AccountId> BenchmarkHelper<AccountId> for () {
	fn make_agent(_: &AccountId) {}

	fn make_voter(_: &AccountId) {}

	fn provide_randomness() {}
}
