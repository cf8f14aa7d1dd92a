//! The runtime API: all that a client or a witness needs to read.
//!
//! The pallet has a function of the same name for each method.

use crate::{
	format::{
		content::Commitment,
		request::{Request, WebOrigin},
		CheckId,
	},
	parameters::Parameters,
	queue::Line,
	types::{Agent, AgentStatus, Bench, Bond, Case, Check},
	Role,
};
use alloc::vec::Vec;
use codec::{Codec, Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// The most entries in a page of a ranking.
pub const MAX_PAGE: u32 = 256;

/// A position in a ranking.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Cursor<AccountId> {
	/// Sorts higher scores first.
	pub key: [u8; 24],
	/// Breaks ties.
	pub account: AccountId,
}

/// One line of a ranking.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Ranked<AccountId> {
	/// Who.
	pub account: AccountId,
	/// Its score now.
	pub score: u64,
	/// In the agents' ranking: its status, while it is registered.
	pub status: Option<AgentStatus>,
}

/// Part of a ranking.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct RankingPage<AccountId> {
	/// Highest score first.
	pub entries: Vec<Ranked<AccountId>>,
	/// Asks for the next page. `None` on the last.
	pub next: Option<Cursor<AccountId>>,
}

/// A witness's way to graduation. The targets are in `Parameters::graduation`.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, PartialEq, TypeInfo)]
pub struct Progress {
	/// q: proven bytes, capped per epoch.
	pub bytes: u64,
	/// t: distinct epochs with proven bytes.
	pub epochs: u32,
	/// m: checks with proven bytes.
	pub checks: u32,
	/// S = c × q × t.
	pub value: u128,
}

/// An account as a witness.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct WitnessStanding<Balance, BlockNumber> {
	/// Its part of the pool, or `None` if it is not in the pool.
	pub bench: Option<Bench>,
	/// Genesis or governance lets it vote.
	pub approved: bool,
	/// Its bond, until that is released.
	pub bond: Option<Bond<Balance, BlockNumber>>,
	/// It has graduated.
	pub graduated: bool,
	/// Its proven work.
	pub progress: Progress,
	/// Its strikes.
	pub strikes: u32,
	/// While it is barred: the first block in which it may join.
	pub barred_until: Option<BlockNumber>,
	/// On the newcomers' bench: when it loses its place, unless it proves bytes first.
	pub term_ends_at: Option<BlockNumber>,
}

/// All that the pallet knows about an account.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Standing<Balance, BlockNumber> {
	/// Its score as an agent.
	pub agent_score: u64,
	/// Its score as a client.
	pub client_score: u64,
	/// Its score as a witness.
	pub witness_score: u64,
	/// Its registration as an agent.
	pub agent: Option<Agent<Balance, BlockNumber>>,
	/// Its state as a witness. All empty for an account that never was one.
	pub witness: WitnessStanding<Balance, BlockNumber>,
}

/// What a seat asks of its witness in the next block. A deadline is the last block that takes the
/// answer, and always lies after the block that was asked about.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub enum Duty<BlockNumber> {
	/// Download, then `commit` or `abstain`.
	#[codec(index = 0)]
	Commit {
		/// The last block for that.
		deadline: BlockNumber,
	},
	/// Keep the body: the chunks are not picked yet.
	#[codec(index = 1)]
	Wait {
		/// What the witness committed to.
		commitment: Commitment,
	},
	/// `prove`.
	#[codec(index = 2)]
	Prove {
		/// The last block for that.
		deadline: BlockNumber,
		/// What the witness committed to.
		commitment: Commitment,
		/// The chunks to open, in this order.
		chunks: Vec<u64>,
	},
	/// Nothing more: it abstained, sent its proof or missed a deadline.
	#[codec(index = 3)]
	Done,
}

/// A witness's seat in an open check.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Assignment<BlockNumber> {
	/// The check.
	pub check: CheckId,
	/// Whether the seat votes.
	pub voting: bool,
	/// What to fetch.
	pub request: Request,
	/// What to do next.
	pub duty: Duty<BlockNumber>,
}

/// An open check.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct CheckView<AccountId, BlockNumber> {
	/// What it is to decide.
	pub case: Case<AccountId>,
	/// Its phase and its seats.
	pub state: Check<AccountId, BlockNumber>,
}

/// The pool and the open checks, against their limits.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Overview {
	/// Witnesses on the voters' bench.
	pub voters: u32,
	/// Witnesses on the newcomers' bench.
	pub newcomers: u32,
	/// The open checks, oldest first.
	pub open_checks: Vec<CheckId>,
	/// The most open checks.
	pub max_open_checks: u32,
	/// Those of their seats that wait for the draw.
	pub open_seats: u32,
	/// The most seats that may wait for it.
	pub max_open_seats: u32,
	/// For how many blocks after its own a receipt can open a check.
	pub receipt_lifetime: u32,
}

/// The queue, as it stands for one agent's receipts.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct QueueView {
	/// The numbers of those that wait.
	pub receipts: Line,
	/// The effort that one more takes without a deposit. Zero while the share has a free place.
	pub effort: u64,
	/// The agents that have receipts waiting. Each gets one check in a round.
	pub agents: u64,
	/// How many of them have their turn before this one.
	pub agents_ahead: u64,
}

sp_api::decl_runtime_apis! {
	/// Rankings, standings and seats of the bandwidth reputation pallet.
	pub trait ReputationApi<AccountId, Balance, BlockNumber>
	where
		AccountId: Codec,
		Balance: Codec,
		BlockNumber: Codec,
	{
		/// The entries of a role's ranking that follow `after`, or its first entries. `limit` is
		/// kept between 1 and 256. Ask for every page at the same block.
		fn ranking(role: Role, after: Option<Cursor<AccountId>>, limit: u32) -> RankingPage<AccountId>;

		/// An account's scores, and its state as an agent and as a witness.
		fn standing(who: AccountId) -> Standing<Balance, BlockNumber>;

		/// A witness's seats in the open checks, and what each asks of it.
		fn seats(who: AccountId) -> Vec<Assignment<BlockNumber>>;

		/// An open check. Once it has settled, its verdicts are in that block's events.
		fn check(id: CheckId) -> Option<CheckView<AccountId, BlockNumber>>;

		/// The origins that checks may name.
		fn origins() -> Vec<WebOrigin>;

		/// The governed parameters.
		fn parameters() -> Parameters<Balance>;

		/// The size of the pool, the open checks and the fixed limits.
		fn overview() -> Overview;

		/// The block of an open check's oldest receipt. `None` if an earlier runtime opened it.
		#[api_version(2)]
		fn receipt_block(check: CheckId) -> Option<BlockNumber>;

		/// The queue, as it stands for the receipts of `agent`.
		#[api_version(2)]
		fn queue(agent: AccountId) -> QueueView;

		/// How many passed checks' points are the most that checks raise an agent's score to.
		#[api_version(2)]
		fn check_cap() -> Option<u32>;
	}
}
