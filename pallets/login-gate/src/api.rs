//! The runtime API. Each method is served by the pallet's function of the same name.

use crate::{Login, Purpose, Puzzle};
use codec::Codec;

sp_api::decl_runtime_apis! {
	/// What solvers and services ask of the login gate.
	pub trait LoginGateApi<AccountId, BlockNumber, Hash>
	where
		AccountId: Codec,
		BlockNumber: Codec,
		Hash: Codec,
	{
		/// The puzzle to solve for the next block. There is none at the genesis block, whose state
		/// does not hold the chain's hash.
		fn puzzle(purpose: Purpose) -> Option<Puzzle<BlockNumber, Hash>>;

		/// The account's login, if it is live in this block.
		fn live_login(who: AccountId) -> Option<Login<BlockNumber>>;
	}
}
