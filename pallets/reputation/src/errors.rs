//! The pallet's errors: a section that `lib.rs` imports, and whose names resolve there.

#[frame_support::pallet_macros::pallet_section]
mod errors {
	// An error's index is its position: add new ones at the end.
	#[pallet::error]
	pub enum Error<T> {
		/// The receipt is for another chain.
		WrongChain,
		/// Only a receipt's or a check's own client can use it.
		NotTheClient,
		/// An agent cannot check itself.
		OwnReceipt,
		/// Only status 200 and 206 can be checked.
		StatusNotCheckable,
		/// The receipt names a block that does not exist yet.
		ReceiptFromFuture,
		/// The receipt is too old.
		ReceiptExpired,
		/// The receipt has counted already.
		ReceiptUsed,
		/// The receipt's agent did not make this signature.
		BadSignature,
		/// The URL is not `http(s)://host[:port]/path`, with a path that is escaped and has no
		/// dot segments.
		MalformedUrl,
		/// The URL has a query or a fragment.
		UrlHasQuery,
		/// The byte range ends before it starts.
		BadRange,
		/// The origin is not one of those that governance lists.
		UnknownOrigin,
		/// The receipt matches what the decoy expected, so there is nothing to report.
		DecoyMatches,
		/// The two receipts are for different requests.
		DifferentRequests,
		/// The two receipts are from one agent.
		SameAgent,
		/// The pool has fewer voters, apart from the client and the agents, than voting seats.
		TooFewVoters,
		/// The chain has its most open checks or seats. The receipt can still be used.
		TooManyChecks,
		/// The client has its most open checks. The receipt can still be used.
		TooManyChecksForClient,
		/// The origin has its most open checks. The receipt can still be used.
		TooManyChecksForOrigin,
		/// Only an inconclusive check can be reopened, once, within the reopen period.
		NotReopenable,
		/// No open check has this number.
		UnknownCheck,
		/// The sender has no seat in the check.
		NotSeated,
		/// The phase for this answer has not begun.
		TooEarly,
		/// The phase for this answer is over.
		TooLate,
		/// The seat has given this answer.
		AlreadyAnswered,
		/// The seat made no commitment, so it has nothing to prove.
		NothingCommitted,
		/// The committed length is above 16 GiB.
		BodyTooLong,
		/// The witness is in the pool already.
		AlreadyInPool,
		/// The witness is not in the pool.
		NotInPool,
		/// The witness was removed from the pool and may not join again yet.
		Barred,
		/// Only a graduate can put up a bond.
		NotGraduated,
		/// The witness's bond is still held.
		AlreadyBonded,
		/// The witness has no bond, or has given it up already.
		NotBonded,
		/// The account is not a registered agent.
		UnknownAgent,
		/// The account is a registered agent already.
		AlreadyRegistered,
		/// The agent has deregistered already.
		AlreadyDeregistered,
		/// The agent is not caught.
		NotCaught,
		/// An origin is `scheme://host[:port]`, with no path.
		OriginHasPath,
		/// The origin is listed already.
		OriginExists,
		/// The list of origins is full.
		TooManyOrigins,
		/// A check needs at least one voting seat.
		ZeroVotingSeats,
		/// A check has at most 32 seats, and no more than `MaxOpenSeats`.
		TooManySeats,
		/// A draw must mix at least two blocks.
		TooFewEntropyBlocks,
		/// The commit and prove periods must be at least two blocks.
		PhaseTooShort,
		/// The epoch length is zero.
		ZeroEpochLength,
		/// The reopen, bar or unbond period, the newcomer term or the record lifetime is zero.
		ZeroPeriod,
		/// The limit of checks per client or per origin is zero.
		ZeroCheckLimit,
		/// The limit of strikes is zero.
		ZeroStrikes,
		/// The cap per epoch is zero, or below a single gain.
		CapBelowGain,
		/// The byte cost, the threshold, a minimum or the byte cap of graduation is zero.
		ZeroGraduationTerm,
		/// The voter's bond or the agent's deposit is zero.
		ZeroDeposit,
		/// The receipt's agent has been caught tampering, so the receipt is worth nothing.
		AgentCaught,
		/// The agent's share of the queue is full, and takes the receipt only with a solved puzzle
		/// or a deposit. The receipt can still be used.
		ShareFull,
	}
}
