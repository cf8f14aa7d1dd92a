//! What the pallet stores, and what its events say.

pub use crate::verdict::Verdict;

use crate::{
	format::{
		content::{Commitment, Content},
		request::Request,
		CheckId, Digest,
	},
	parameters::MAX_SEATS,
	rules::{graduation::Work, score::Level, EpochTally},
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, BoundedVec};
use scale_info::TypeInfo;

/// Defines enums without fields that can be stored, and sent in calls and events.
macro_rules! plain_enums {
	($($item:item)*) => {$(
		#[derive(
			Clone, Copy, Debug, Decode, DecodeWithMemTracking, Encode, Eq, MaxEncodedLen, PartialEq,
			TypeInfo,
		)]
		$item
	)*};
}

plain_enums! {
	/// What an account is scored as. Each role has its own ranking.
	pub enum Role {
		/// A VPN exit.
		#[codec(index = 0)]
		Agent,
		/// Someone who opens checks.
		#[codec(index = 1)]
		Client,
		/// Someone who downloads to judge them.
		#[codec(index = 2)]
		Witness,
	}

	/// Why a check was opened.
	pub enum Cause {
		/// The client picked the receipt.
		#[codec(index = 0)]
		Witnessed,
		/// The receipt did not match a resource that the client knew.
		#[codec(index = 1)]
		Decoy,
		/// Two agents' receipts for one request differed.
		#[codec(index = 2)]
		Duplicate,
	}

	/// What checks have shown about an agent.
	pub enum AgentStatus {
		/// It has passed no witnessed check since it registered or was cleared.
		#[codec(index = 0)]
		Unvetted,
		/// It has passed one.
		#[codec(index = 1)]
		Vetted,
		/// It tampered. It gains nothing until governance clears it.
		#[codec(index = 2)]
		Caught,
	}

	/// The two parts of the witness pool.
	pub enum Bench {
		/// Approved or bonded witnesses, who fill the voting seats.
		#[codec(index = 0)]
		Voters,
		/// All others, graduates included. Their seats earn credit but do not vote.
		#[codec(index = 1)]
		Newcomers,
	}

	/// What a witness is penalised for.
	pub enum Fault {
		/// It neither committed nor abstained, or it committed and sent no proof.
		#[codec(index = 0)]
		Absence,
		/// Its proof did not open its commitment.
		#[codec(index = 1)]
		FalseProof,
	}

	/// Why a witness is no longer in the pool.
	pub enum Departure {
		/// It asked to leave.
		#[codec(index = 0)]
		Left,
		/// It was a newcomer that proved no bytes for a whole term.
		#[codec(index = 1)]
		Idle,
		/// It had too many strikes.
		#[codec(index = 2)]
		Strikes,
		/// Governance removed it.
		#[codec(index = 3)]
		Expelled,
	}
}

/// A registered agent.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Agent<Balance, BlockNumber> {
	/// What checks have shown.
	pub status: AgentStatus,
	/// The amount on hold. Agents named in genesis have none.
	pub deposit: Balance,
	/// Once it has deregistered: the first block in which its receipts are refused.
	pub retires_at: Option<BlockNumber>,
}

/// A place in the pool.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Place {
	/// The part of the pool.
	pub bench: Bench,
	/// The position there. A bench has no gaps.
	pub index: u32,
}

/// An account that is, or lately was, a witness.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Witness<BlockNumber> {
	/// Where it is in the pool, if it is.
	pub place: Option<Place>,
	/// Genesis or governance lets it vote.
	pub approved: bool,
	/// Its bond lets it vote.
	pub bonded: bool,
	/// It has graduated.
	pub graduated: bool,
	/// Its proven work.
	pub work: Work,
	/// One more for a fault, one fewer for each credited seat.
	pub strikes: u32,
	/// Absences before this block belong to an outage that has had its strike.
	pub excused_until: BlockNumber,
	/// The first block in which it may join the pool.
	pub barred_until: BlockNumber,
	/// When it last joined, left, changed bench or proved bytes.
	pub active_at: BlockNumber,
	/// When its term or its record ends. `None` while it may vote.
	pub expires_at: Option<BlockNumber>,
}

impl<BlockNumber> Witness<BlockNumber> {
	/// The bench that it belongs on.
	pub fn bench(&self) -> Bench {
		if self.approved || self.bonded {
			Bench::Voters
		} else {
			Bench::Newcomers
		}
	}
}

/// A voter's bond.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Bond<Balance, BlockNumber> {
	/// The amount on hold.
	pub amount: Balance,
	/// After `unbond`: when it is released.
	pub released_at: Option<BlockNumber>,
}

/// An account's score in one role.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Score {
	/// The score, in a form that does not change as it decays.
	pub level: Level,
	/// Its gains in its latest epoch.
	pub epoch: EpochTally,
	/// The part of those that came from agreeing receipts.
	pub agreements: EpochTally,
}

/// What one agent signed for.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Claim<AccountId> {
	/// The agent.
	pub agent: AccountId,
	/// The billed length and the root.
	pub content: Content,
}

/// What a check is to decide.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Case<AccountId> {
	/// Who opened it.
	pub client: AccountId,
	/// Why.
	pub cause: Cause,
	/// What the witnesses fetch.
	pub request: Request,
	/// One claim, or two after a duplicate conflict.
	pub claims: BoundedVec<Claim<AccountId>, ConstU32<2>>,
	/// The inconclusive check that this one repeats.
	pub reopens: Option<CheckId>,
}

impl<AccountId> Case<AccountId> {
	/// The client and the agents, who get no seat.
	pub fn parties(&self) -> impl Iterator<Item = &AccountId> {
		core::iter::once(&self.client).chain(self.claims.iter().map(|claim| &claim.agent))
	}
}

/// Randomness that is being gathered, one block at a time.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Entropy<BlockNumber> {
	/// The mix so far.
	pub seed: Digest,
	/// Only the randomness of later blocks is mixed in.
	pub after: BlockNumber,
	/// How many more blocks are needed.
	pub missing: u32,
	/// If some are still missing after this block, the check is inconclusive.
	pub deadline: BlockNumber,
}

/// How many seats to draw from a bench.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Draw {
	/// The seats to fill.
	pub seats: u32,
	/// The size of the bench when the check opened.
	pub among: u32,
}

/// Where a check stands. A deadline is the last block that takes an answer.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub enum Phase<BlockNumber> {
	/// Waiting for the randomness that draws the seats.
	#[codec(index = 0)]
	Drawing(Entropy<BlockNumber>),
	/// Witnesses download, then commit or abstain.
	#[codec(index = 1)]
	Committing {
		/// The last block for that.
		deadline: BlockNumber,
	},
	/// Waiting for the randomness that picks the chunks.
	#[codec(index = 2)]
	Sampling(Entropy<BlockNumber>),
	/// Witnesses open their chunks.
	#[codec(index = 3)]
	Proving {
		/// Picks the chunks.
		seed: Digest,
		/// The last block for a proof.
		deadline: BlockNumber,
	},
}

impl<BlockNumber> Phase<BlockNumber> {
	/// Whether `seat` owes this phase an answer.
	pub fn awaits<AccountId>(&self, seat: &Seat<AccountId>) -> bool {
		matches!(
			(self, seat.answer),
			(Self::Committing { .. }, Answer::Awaited)
				| (Self::Proving { .. }, Answer::Committed(_))
		)
	}
}

/// What a seat's witness has done.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub enum Answer {
	/// Nothing.
	#[codec(index = 0)]
	Awaited,
	/// It could not fetch the resource.
	#[codec(index = 1)]
	Abstained,
	/// It committed, and owes a proof.
	#[codec(index = 2)]
	Committed(Commitment),
	/// It proved this content.
	#[codec(index = 3)]
	Proven(Content),
	/// Its proof was false.
	#[codec(index = 4)]
	Disproven,
}

/// One witness's part in one check.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Seat<AccountId> {
	/// The witness.
	pub witness: AccountId,
	/// Whether the seat counts toward the quorum.
	pub voting: bool,
	/// What the witness has done.
	pub answer: Answer,
}

/// The part of an open check that changes. The rest is its [`Case`].
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Check<AccountId, BlockNumber> {
	/// Where it stands.
	pub phase: Phase<BlockNumber>,
	/// Its voting seats.
	pub voters: Draw,
	/// Its extra seats.
	pub newcomers: Draw,
	/// The seats, once they are drawn.
	pub seats: BoundedVec<Seat<AccountId>, ConstU32<MAX_SEATS>>,
}

/// Some of a check's seats, by their positions.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct SeatSet(u32);

const _: () = assert!(MAX_SEATS <= u32::BITS);

impl SeatSet {
	/// Adds the seat at `position`.
	pub fn insert(&mut self, position: usize) {
		self.0 |= Self::bit(position);
	}

	/// Whether the seat at `position` is among them.
	pub fn contains(self, position: usize) -> bool {
		self.0 & Self::bit(position) != 0
	}

	fn bit(position: usize) -> u32 {
		u32::try_from(position).ok().and_then(|shift| 1u32.checked_shl(shift)).unwrap_or(0)
	}
}

/// What is known of a check besides its [`Case`] and its [`Check`], whose layouts programs rely on.
/// A check that an earlier runtime opened has neither block.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Notes<BlockNumber> {
	/// The block of its oldest receipt.
	pub signed_at: Option<BlockNumber>,
	/// The block that opened it.
	pub opened_at: Option<BlockNumber>,
	/// Whether it came from the queue.
	pub queued: bool,
	/// The seats that sent `commit_unstable` or `dispute`.
	pub doubting: SeatSet,
	/// The seats that owed an answer when a phase ended with a full block.
	pub excused: SeatSet,
}

/// What the limits on open checks need to know about one.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct OpenCheck<AccountId> {
	/// The check.
	pub id: CheckId,
	/// Who opened it.
	pub client: AccountId,
	/// The id of its origin.
	pub origin: Digest,
	/// How many seats it has, or will have.
	pub seats: u32,
}

/// Something that the pallet looks at again in a later block, to remove it.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub enum Expiry<AccountId> {
	/// The mark on a used receipt.
	#[codec(index = 0)]
	Receipt(Digest),
	/// The case of an inconclusive check.
	#[codec(index = 1)]
	Reopening(CheckId),
	/// An agent that deregistered.
	#[codec(index = 2)]
	Agent(AccountId),
	/// A newcomer's place, or the record of a witness outside the pool.
	#[codec(index = 3)]
	Witness(AccountId),
	/// A bond that was given up.
	#[codec(index = 4)]
	Bond(AccountId),
	/// A score that may have decayed to nothing.
	#[codec(index = 5)]
	Score(Role, AccountId),
	/// The note of who held a place before the check with this number opened.
	#[codec(index = 6)]
	FormerHolder(Place, CheckId),
}
