//! Sponsored groups, and invitations to them: reading them, making codes, and accepting one.

pub use pallet_sponsors::{is_plain_name, InvitationKey, Name, Stage, MAX_KEYS};

use crate::{
	chain::{refusal, Block, Call, Chain, Included},
	error::{Error, Kind, Result},
	key::Key,
	member,
};
use codec::{Decode, Encode};
use pallet_fee_waiver::{Payment, Policy};
use pallet_sponsors::proof_payload;
use sp_core::{ed25519, Pair, H256};
use sp_crypto_hashing::blake2_256;
use sp_runtime::AccountId32;
use std::{fmt, str::FromStr};

/// The pallet's name in the runtime.
pub const PALLET: &str = "Sponsors";

/// A plan's terms. A kind of call is kept as its index, so a runtime may add kinds.
pub type Plan = pallet_sponsors::Plan<Policy<u8, AccountId32>, u128>;

/// A plan that is on sale.
pub type Offer = pallet_sponsors::api::Offer<Policy<u8, AccountId32>, u128>;

/// A group that a sponsor holds stake for.
pub type Sponsorship = pallet_sponsors::Sponsorship<AccountId32, Policy<u8, AccountId32>, u128>;

/// An invitation that was neither accepted nor revoked.
pub type Invitation = pallet_sponsors::Invitation<AccountId32>;

/// Keeps a spreadsheet from reading a code as a number.
const PREFIX: &str = "tf-";
const SECRET: usize = 16;
const CHECKSUM: usize = 2;

/// What an invitee is given: a secret, and the group that it opens.
///
/// It displays as `tf-` and, in hex, the secret, the group's name and a checksum. `Debug` shows the
/// public key alone.
#[derive(Clone, Eq, PartialEq)]
pub struct Code {
	secret: [u8; SECRET],
	group: Name,
}

impl Code {
	/// A new code, from the system's randomness.
	pub fn generate(group: Name) -> Self {
		let (_, seed) = ed25519::Pair::generate();
		Self { secret: sp_crypto_hashing::blake2_128(&seed), group }
	}

	/// The group that it opens.
	pub fn group(&self) -> &Name {
		&self.group
	}

	/// Its public half, by which the chain knows it.
	pub fn key(&self) -> InvitationKey {
		self.pair().public().0
	}

	/// The call with which `who`, and nobody else, accepts it on the chain with this genesis hash.
	pub fn acceptance(&self, genesis: H256, who: &AccountId32) -> Call {
		let proof = self.pair().sign(&proof_payload(&genesis, &self.group, who));
		Call::new(PALLET, "accept", (&self.group, self.key(), proof.0))
	}

	fn pair(&self) -> ed25519::Pair {
		let seed = (b"tollfree/invitation-seed/1", self.secret).using_encoded(blake2_256);
		ed25519::Pair::from_seed(&seed)
	}

	fn parse(text: &str) -> Option<Self> {
		let bytes = hex::decode(text.trim().to_ascii_lowercase().strip_prefix(PREFIX)?).ok()?;
		let (body, checksum) = bytes.split_last_chunk::<CHECKSUM>()?;
		let (secret, group) = body.split_first_chunk()?;
		let is_sound = !group.is_empty() && blake2_256(body).starts_with(checksum);
		is_sound.then_some(Self { secret: *secret, group: group.to_vec().try_into().ok()? })
	}
}

impl FromStr for Code {
	type Err = Error;

	/// The error does not repeat `text`, which is most of a secret.
	fn from_str(text: &str) -> Result<Self> {
		Self::parse(text).ok_or_else(|| {
			Error::new(
				Kind::Usage,
				"The invitation's code is not valid (a character is wrong, missing or extra); copy \
				 it again, with the tf- that it starts with.",
			)
		})
	}
}

impl fmt::Display for Code {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let body = [&self.secret[..], &self.group[..]].concat();
		let checksum = hex::encode(&blake2_256(&body)[..CHECKSUM]);
		write!(f, "{PREFIX}{}{checksum}", hex::encode(body))
	}
}

impl fmt::Debug for Code {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "Code(0x{})", hex::encode(self.key()))
	}
}

/// Fails, and names the feature, unless the runtime of `block` has sponsors.
pub fn require_sponsors(block: &Block) -> Result<()> {
	if block.has_call(PALLET, "accept") {
		return Ok(());
	}
	let message = "This chain's runtime has no sponsors and no invitations (the Sponsors pallet); \
	               ask its operator to upgrade it.";
	Err(Error::new(Kind::WrongChain, message))
}

/// The plans that are on sale, by name.
pub async fn offers(block: &Block) -> Result<Vec<Offer>> {
	let mut offers: Vec<Offer> = ask(block, "offers", ()).await?;
	offers.sort_unstable_by(|one, other| one.name.cmp(&other.name));
	Ok(offers)
}

/// The group's sponsor, terms and places, until its stake has come back.
pub async fn sponsorship(block: &Block, group: &Name) -> Result<Option<Sponsorship>> {
	ask(block, "sponsorship", group).await
}

/// The group's invitations that last into the next block, the first to expire first.
pub async fn invitations(block: &Block, group: &Name) -> Result<Vec<(InvitationKey, Invitation)>> {
	let mut all: Vec<(InvitationKey, Invitation)> = Vec::new();
	loop {
		let after = all.last().map(|(key, _)| *key);
		let page: Vec<_> = ask(block, "invitations", (group, after)).await?;
		if page.is_empty() {
			break;
		}
		all.extend(page);
	}
	all.retain(|(_, invitation)| block.number().saturating_add(1) < invitation.expires_at);
	all.sort_unstable_by_key(|(key, invitation)| (invitation.expires_at, *key));
	Ok(all)
}

/// Makes the key's account a member of the code's group. It needs no tokens.
pub async fn accept(chain: &Chain, key: &Key, code: &Code) -> Result<Included> {
	require_sponsors(&chain.best().await?)?;
	let call = code.acceptance(chain.genesis(), &key.account());
	if let Payment::Refused(invalid) = chain.quote(key, &call).await? {
		return Err(refusal::of_invalid(invalid));
	}
	match member::submit(chain, key, &call).await {
		// The pool holds one acceptance for an invitation, and this account has nothing in it.
		Err(error) if error.is("AlreadyPending") && chain.pending(&key.account()).await? == 0 => {
			let message = "Somebody else is using this invitation right now; ask for a new code.";
			Err(Error { message: message.into(), ..error })
		},
		outcome => outcome,
	}
}

async fn ask<R: Decode>(block: &Block, method: &str, arguments: impl Encode) -> Result<R> {
	require_sponsors(block)?;
	block.api(&format!("SponsorsApi_{method}"), arguments).await
}
