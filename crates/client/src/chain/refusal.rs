//! Sentences for everything with which a pool or a block can turn a transaction down.

use crate::error::{uncapitalise, Error, Kind};
use codec::Decode;
use pallet_bandwidth_reputation::SeatRefusal;
use pallet_fee_waiver::Reason;
use pallet_login_gate::Refusal;
use sp_runtime::{
	transaction_validity::{InvalidTransaction, TransactionValidityError},
	DispatchError, TokenError,
};
use subxt::{rpcs::UserError, Metadata};

// The codes of the node's `author` RPC methods.
const INVALID: i32 = 1010;
const BANNED: i32 = 1012;
const ALREADY_IMPORTED: i32 = 1013;
const TOO_LOW_PRIORITY: i32 = 1014;
const POOL_FULL: i32 = 1016;

/// Why the node did not take a transaction.
pub(super) fn of_submission(error: &UserError) -> Error {
	match error.code {
		INVALID => {
			let data = error.data.as_ref().and_then(|it| serde_json::from_str(it.get()).ok());
			data.and_then(|text: String| parse_invalid(&text)).map_or_else(unexplained, of_invalid)
		},
		BANNED => refused(
			"Banned",
			"The node has turned this very transaction down before; run the command again.",
		),
		ALREADY_IMPORTED | TOO_LOW_PRIORITY => refused(
			"AlreadyPending",
			"Another transaction of this account is already waiting in this one's place; wait a \
			 block and try again.",
		),
		POOL_FULL => crowded_out(),
		_ => unexplained(),
	}
}

/// The RPC gives the runtime's error only as text.
fn parse_invalid(text: &str) -> Option<InvalidTransaction> {
	use InvalidTransaction::*;
	match text.strip_prefix("Custom error: ") {
		Some(code) => code.parse().ok().map(Custom),
		None => [Payment, Stale, BadProof, AncientBirthBlock, ExhaustsResources]
			.into_iter()
			.find(|known| <&str>::from(*known) == text),
	}
}

/// Why the runtime finds a transaction invalid.
pub(super) fn of_validity(error: TransactionValidityError) -> Error {
	match error {
		TransactionValidityError::Invalid(invalid) => of_invalid(invalid),
		TransactionValidityError::Unknown(_) => unexplained(),
	}
}

/// Why the runtime refuses a transaction.
pub(crate) fn of_invalid(invalid: InvalidTransaction) -> Error {
	let sentence = match invalid {
		InvalidTransaction::Custom(code) => return of_code(code),
		InvalidTransaction::Payment => NOT_A_MEMBER,
		InvalidTransaction::Stale => {
			"Another transaction of this account reached a block first; run the command again."
		},
		InvalidTransaction::BadProof | InvalidTransaction::AncientBirthBlock => {
			"The transaction expired, or the chain changed after it was signed; run the command \
			 again."
		},
		InvalidTransaction::ExhaustsResources => {
			"The transaction is too large for a block; send less at a time."
		},
		_ => return unexplained(),
	};
	refused(format!("{invalid:?}"), sentence)
}

const NOT_A_MEMBER: &str = "This account is not a member and cannot pay the fee; run `tollfree \
	join` to get a free quota, or fund it.";

fn of_code(code: u8) -> Error {
	if let Some(reason) = Reason::from_code(code) {
		of_reason(reason)
	} else if let Ok(refusal) = Refusal::decode(&mut &[code][..]) {
		of_login_gate(refusal)
	} else if let Some(refusal) = SeatRefusal::from_code(code) {
		of_seat(refusal)
	} else if let Some(refusal) = pallet_exits::Refusal::from_code(code) {
		of_exits(refusal)
	} else if let Some(refusal) = pallet_sponsors::Refusal::from_code(code) {
		of_invitation(refusal)
	} else {
		unexplained()
	}
}

/// Why a transaction is not free, told to a sender who cannot pay.
pub(crate) fn of_reason(reason: Reason) -> Error {
	let sentence = match reason {
		Reason::NotMember => NOT_A_MEMBER,
		Reason::Tip => "A transaction with a tip is never free; send it without one.",
		Reason::Immortal => "A transaction that never expires is never free; give it an era.",
		Reason::NotNormalClass | Reason::CallNotCovered => {
			"This account's policy does not make this call free; fund the account to pay the fee."
		},
		Reason::RecipientNotCovered => {
			"This account's policy does not make calls to this recipient free; choose another \
			 recipient or fund the account to pay the fee."
		},
		Reason::Suspended => {
			"This account is suspended for exceeding its quota; run `tollfree quota` to see until \
			 when."
		},
		Reason::LoggedOut => {
			"This account's transactions are free only while it is logged in; run `tollfree login`."
		},
		Reason::AboveTransactionLimit | Reason::AboveQuota | Reason::AboveLane => {
			"This transaction is too large to be free; send less at a time or fund the account to \
			 pay the fee."
		},
		Reason::QuotaUsedUp => {
			"This account's quota is used up; run `tollfree quota` to see when it refills."
		},
		Reason::TooManyPending => {
			"This account has too many transactions waiting; wait a block and try again."
		},
		Reason::BatchTooDeep => "These batches are nested too deeply to be free; flatten them.",
	};
	let kind = match reason {
		Reason::Suspended => Kind::Suspended,
		Reason::QuotaUsedUp => Kind::QuotaEmpty,
		_ => Kind::Refused,
	};
	Error::new(kind, sentence).with_cause(format!("FeeWaiver.{reason:?}"))
}

/// Why the login gate refuses a call.
pub(crate) fn of_login_gate(refusal: Refusal) -> Error {
	let sentence = match refusal {
		Refusal::LoginLive => {
			"This account is already logged in; run `tollfree logout` to end that login."
		},
		Refusal::NotLoggedIn => "This account has no live login; run `tollfree login` to get one.",
		Refusal::AlreadyMember => {
			"This account is a member already; run `tollfree quota` to see what it may send."
		},
		Refusal::TooSoon => {
			"This account's membership has only just ended; wait one quota window, until its place \
			 is open to all, and join again."
		},
		Refusal::NoPlace => {
			"The chain has no place for another newcomer now; try later or ask a group's manager \
			 to admit you."
		},
		Refusal::UnknownAnchor | Refusal::SolutionAged | Refusal::SolutionSpent => {
			"The puzzle was no longer current when its solution arrived; run the command again."
		},
		Refusal::BadSolution => {
			"The puzzle grew harder before its solution reached a block; run the command again \
			 with a higher --effort."
		},
	};
	let kind = if refusal == Refusal::LoginLive { Kind::LoginLive } else { Kind::Refused };
	Error::new(kind, sentence).with_cause(format!("LoginGate.{refusal:?}"))
}

fn of_seat(refusal: SeatRefusal) -> Error {
	let sentence = match refusal {
		SeatRefusal::UnknownCheck => "The check is no longer open; wait for the next seat.",
		SeatRefusal::NotSeated => "This account has no seat in the check; wait for the next seat.",
		SeatRefusal::TooEarly => "The check does not take this answer yet; wait a block.",
		SeatRefusal::TooLate => "The time for this answer is over; wait for the next seat.",
		SeatRefusal::AlreadyAnswered => {
			"This seat has already answered; make sure that only one witness runs with this key."
		},
		SeatRefusal::NothingCommitted => {
			"This seat made no commitment, so it has nothing to prove; wait for the next seat."
		},
		SeatRefusal::BodyTooLong => "The body is longer than a check allows; abstain instead.",
	};
	refused(format!("Reputation.{refusal:?}"), sentence)
}

/// Why the directory refuses an announcement, a commitment or a report.
pub(crate) fn of_exits(refusal: pallet_exits::Refusal) -> Error {
	use pallet_exits::Refusal::*;
	let sentence = match refusal {
		NotAgent => {
			"This account is not a registered agent, or is caught or leaving; run with --register, \
			 or have it cleared."
		},
		NotRelay => {
			"This account is neither bonded nor approved as a relay; run `tollfree relay bond`, or \
			 ask the chain's operator to run `tollfree relay approve`."
		},
		BadAddress => {
			"The address to announce is not a name or an IP address with a port; check --announce."
		},
		BadPorts => "The chain takes from 1 to 32 ports, and not 0; check --ports.",
		BadKeyProof => "The transport key has not signed for this account; update tollfree.",
		NotVoter => "Only a voter in the pool can audit; see `tollfree voter list`.",
		RoundNotOpen => "The round no longer takes commitments; wait for the next.",
		AlreadyCommitted | NothingOwed => {
			"This voter has already answered for the round; make sure that only one witness runs \
			 with this key."
		},
		TooEarly => "The round is not over yet; wait a block.",
		TooLate => "The time for the round's reports is over; wait for the next round.",
		WrongSecret | WrongCount => {
			"The report does not fit the commitment; make sure that no other program audits with \
			 this key."
		},
		TooManyVoids => "Too many of the round's audits are void; check the files of --audit.",
	};
	refused(format!("Exits.{refusal:?}"), sentence)
}

fn of_invitation(refusal: pallet_sponsors::Refusal) -> Error {
	use pallet_sponsors::Refusal::*;
	let sentence = match refusal {
		UnknownInvitation => {
			"This chain has no such invitation: it was used, was revoked, has expired or is for \
			 another chain; check --url, or ask for a new code."
		},
		InvitationExpired => "This invitation has expired; ask for a new code.",
		BadProof => "The invitation was signed for another account or chain; update tollfree.",
		InvitationVoid => {
			"The group is closing, or whoever made this invitation no longer runs it; ask for a \
			 new code."
		},
		AlreadyMember => {
			"This account is a member already, and can be in one group only; run `tollfree leave` \
			 first, or use another key."
		},
		TooSoon => {
			"This account has only just left this group; wait one quota window and try again."
		},
		Barred => {
			"The expiry that the sudo key set for this account has passed; ask its holder to admit \
			 the account."
		},
	};
	refused(format!("Sponsors.{refusal:?}"), sentence)
}

/// Why a call failed in a block. A pallet's error is told in the words of its documentation.
pub(super) fn of_dispatch(error: DispatchError, metadata: &Metadata) -> Error {
	let failed =
		|cause: String, sentence: &str| Error::new(Kind::Failed, sentence).with_cause(cause);
	let in_words = |words: &str| {
		let words = uncapitalise(words.trim().trim_end_matches('.'));
		format!("The call failed because {words}; put that right and send it again.")
	};
	match error {
		DispatchError::Module(module) => {
			let pallet = metadata.pallet_by_error_index(module.index);
			let Some((pallet, variant)) = pallet
				.and_then(|it| Some((it.name(), it.error_variant_by_index(module.error[0])?)))
			else {
				return failed("Module".into(), &in_words("of an error that has no name"));
			};
			let cause = format!("{pallet}.{}", variant.name);
			// The command checks an expiry that its user gives, so this one is the administrator's.
			if cause == "FeeWaiver.ExpiryInPast" {
				return failed(
					cause,
					"The expiry that the sudo key set for this account has passed; ask its holder \
					 to admit the account or to set a later one.",
				);
			}
			let docs = variant.docs.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
			let words = match docs.split(". ").next() {
				Some(first) if !first.is_empty() => first.to_owned(),
				_ => format!("of the error {} in {pallet}", variant.name),
			};
			failed(cause, &in_words(&words))
		},
		DispatchError::Token(token) => {
			let sentence = match token {
				TokenError::BelowMinimum => {
					"The amount is too small to open the recipient's account; send more."
				},
				_ => "This account does not have that much to spare; send less or fund it.",
			};
			failed(format!("{token:?}"), sentence)
		},
		DispatchError::Arithmetic(cause) => failed(
			format!("{cause:?}"),
			"The amount is more than this account or the chain has; send less.",
		),
		DispatchError::BadOrigin => failed(
			"BadOrigin".into(),
			"This account is not allowed to make this call; use the key of one that is.",
		),
		other => failed(format!("{other:?}"), &in_words(other.into())),
	}
}

pub(super) fn replaced() -> Error {
	refused(
		"Replaced",
		"Another transaction of this account took this one's place; see whether that did the job, \
		 and if not run the command again.",
	)
}

/// The cause of [`upgraded`].
pub(super) const UPGRADED: &str = "RuntimeUpgraded";

/// A signature covers the runtime's version.
pub(super) fn upgraded() -> Error {
	refused(
		UPGRADED,
		"The chain's runtime was upgraded while the transaction waited, so it did not run and cost \
		 nothing; run the command again.",
	)
}

/// This has no cause from the chain: another node may still hold the transaction.
pub(super) fn crowded_out() -> Error {
	Error::new(
		Kind::Refused,
		"The chain is too busy and the transaction reached no block; try again in a few minutes.",
	)
}

fn unexplained() -> Error {
	Error::new(
		Kind::Refused,
		"The node refused the transaction for a reason that this version does not know; update \
		 tollfree.",
	)
}

fn refused(cause: impl Into<String>, sentence: &str) -> Error {
	Error::new(Kind::Refused, sentence).with_cause(cause)
}
