//! The pallet's events: a section that `lib.rs` imports, and whose names resolve there.

#[frame_support::pallet_macros::pallet_section]
mod events {
	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	#[allow(missing_docs, reason = "each event's comment covers its fields")]
	pub enum Event<T: Config> {
		/// A check opened on the receipts of `agents`. It repeats the check `reopens`, if any.
		#[codec(index = 0)]
		CheckOpened {
			check: CheckId,
			client: T::AccountId,
			agents: BoundedVec<T::AccountId, ConstU32<2>>,
			cause: Cause,
			request: Request,
			reopens: Option<CheckId>,
		},
		/// Seats were drawn, voting seats first. They commit or abstain by block `deadline`.
		#[codec(index = 1)]
		SeatsDrawn {
			check: CheckId,
			witnesses: BoundedVec<T::AccountId, ConstU32<MAX_SEATS>>,
			deadline: BlockNumberFor<T>,
		},
		/// A witness committed.
		#[codec(index = 2)]
		Committed { check: CheckId, witness: T::AccountId },
		/// A witness abstained.
		#[codec(index = 3)]
		Abstained { check: CheckId, witness: T::AccountId },
		/// Chunks were picked. Proofs are due by block `deadline`.
		#[codec(index = 4)]
		ChunksSampled { check: CheckId, deadline: BlockNumberFor<T> },
		/// A witness sent its proof, which opened its commitment if `valid`.
		#[codec(index = 5)]
		ProofChecked { check: CheckId, witness: T::AccountId, valid: bool },
		/// The verdict on one agent's receipt, which billed `bytes`. A quorum proved
		/// `proven_bytes`. A check on two receipts has two verdicts, in one block.
		#[codec(index = 6)]
		VerdictReached {
			check: CheckId,
			agent: T::AccountId,
			client: T::AccountId,
			cause: Cause,
			verdict: Verdict,
			bytes: u64,
			proven_bytes: Option<u64>,
		},
		/// Two agents' receipts for one request agreed, so no check opened.
		#[codec(index = 7)]
		ReceiptsAgreed { client: T::AccountId, agents: [T::AccountId; 2], bytes: u64 },
		/// A witness proved what the quorum proved. `bytes` counted toward graduation.
		#[codec(index = 8)]
		WitnessCredited { check: CheckId, witness: T::AccountId, bytes: u64 },
		/// A witness lost points. It got a strike too, unless this absence follows another closely.
		#[codec(index = 9)]
		WitnessPenalised { check: CheckId, witness: T::AccountId, fault: Fault },
		/// A newcomer graduated.
		#[codec(index = 10)]
		Graduated { witness: T::AccountId },
		/// A witness joined the pool, or moved to its other bench.
		#[codec(index = 11)]
		PoolJoined { witness: T::AccountId, bench: Bench },
		/// A witness is no longer in the pool.
		#[codec(index = 12)]
		PoolLeft { witness: T::AccountId, reason: Departure },
		/// A graduate put up a bond, and may vote.
		#[codec(index = 13)]
		Bonded { witness: T::AccountId, amount: BalanceOf<T> },
		/// A voter gave up its bond, which stays held until block `released_at`.
		#[codec(index = 14)]
		Unbonded { witness: T::AccountId, released_at: BlockNumberFor<T> },
		/// A bond was released.
		#[codec(index = 15)]
		BondReleased { witness: T::AccountId, amount: BalanceOf<T> },
		/// Governance gave or withdrew its approval of a voter.
		#[codec(index = 16)]
		ApprovalSet { witness: T::AccountId, approved: bool },
		/// An agent registered.
		#[codec(index = 17)]
		AgentRegistered { agent: T::AccountId, deposit: BalanceOf<T> },
		/// An agent deregistered. Its receipts can open checks before block `retires_at`.
		#[codec(index = 18)]
		AgentDeregistered { agent: T::AccountId, retires_at: BlockNumberFor<T> },
		/// An agent's registration ended, and its deposit was released.
		#[codec(index = 19)]
		AgentRetired { agent: T::AccountId },
		/// Governance cleared a caught agent.
		#[codec(index = 20)]
		AgentCleared { agent: T::AccountId },
		/// Checks may now name this origin.
		#[codec(index = 21)]
		OriginAdded { origin: WebOrigin },
		/// Checks may no longer name this origin.
		#[codec(index = 22)]
		OriginRemoved { origin: WebOrigin },
		/// The parameters changed.
		#[codec(index = 23)]
		ParametersSet,
		/// Governance barred a witness from the pool before block `until`.
		#[codec(index = 24)]
		WitnessBarred { witness: T::AccountId, until: BlockNumberFor<T> },
		/// Beside an inconclusive verdict: a quorum did not find the body of this agent's receipt,
		/// and could not convict. A client should not keep that body.
		#[codec(index = 25)]
		BodyNotFound { check: CheckId, agent: T::AccountId },
		/// Beside `Committed`: the body may have changed. Beside `Abstained`: the origin had none.
		#[codec(index = 26)]
		Doubted { check: CheckId, witness: T::AccountId },
		/// An agent signed for more bytes than were asked for, and its deposit was burnt.
		#[codec(index = 27)]
		DepositForfeited { agent: T::AccountId, amount: BalanceOf<T> },
		/// A receipt joined the queue, with this number in its agent's share.
		#[codec(index = 28)]
		ReceiptQueued { agent: T::AccountId, client: T::AccountId, number: u64 },
		/// A receipt left the queue and opened `check`. There is none if its agent has been caught,
		/// its origin removed, or the pool has too few voters besides the two parties.
		#[codec(index = 29)]
		ReceiptDequeued {
			agent: T::AccountId,
			client: T::AccountId,
			number: u64,
			check: Option<CheckId>,
		},
		/// Governance set or lifted the cap on an agent's score from checks.
		#[codec(index = 30)]
		CheckCapSet { checks: Option<u32> },
		/// A voter got a strike, because quorums kept proving bodies without it.
		#[codec(index = 31)]
		WitnessIdled { check: CheckId, witness: T::AccountId },
	}
}
