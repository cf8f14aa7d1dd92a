//! The directory of exits and relays: reading it, and announcing in it.

pub use pallet_exits::{
	api::Auditor, Announcement, Ports, Round, RoundIndex, Service, Standing, TransportKey,
};

use crate::{
	chain::{refusal, Block, Call, Chain},
	error::{Error, Kind, Result},
	key::Key,
	member,
};
use codec::{Decode, Encode};
use pallet_exits::{api::Page, proof_payload, Refusal, Role};
use pallet_fee_waiver::Payment;
use sp_core::{ed25519, Pair, H256};
use sp_runtime::AccountId32;
use std::cmp::Reverse;

/// The pallet's name in the runtime.
pub const PALLET: &str = "Exits";

/// An exit or a relay that can be used now.
pub type Listing = pallet_exits::api::Listing<AccountId32>;

/// The governed parameters.
pub type Parameters = pallet_exits::Parameters<u128>;

/// An account's approval and bond as a relay.
pub type RelayRight = pallet_exits::RelayRight<u128>;

/// Whether the runtime of `block` has a directory.
pub fn has_directory(block: &Block) -> bool {
	block.has_call(PALLET, "announce")
}

/// Fails, and names the feature, unless the runtime of `block` has a directory.
pub fn require_directory(block: &Block) -> Result<()> {
	if has_directory(block) {
		return Ok(());
	}
	let message = "This chain's runtime has no directory of exits and relays (the Exits pallet); \
	               ask its operator to upgrade it.";
	Err(Error::new(Kind::WrongChain, message))
}

/// The governed parameters.
pub async fn parameters(block: &Block) -> Result<Parameters> {
	ask(block, "parameters", ()).await
}

/// The exits, best first, and then those that are not drawable. Caught agents are left out.
pub async fn exits(block: &Block) -> Result<Vec<Listing>> {
	let mut exits: Vec<Listing> = pages(block, "listings", Role::Exit).await?;
	exits.sort_by_cached_key(|Listing { standing, account, .. }| {
		// One that is not ranked yet may still be good, unlike one that is ranked with no score.
		(Reverse(standing.score), Reverse(standing.speed), standing.ranked, account.clone())
	});
	Ok(exits)
}

/// The relays that are announced, and bonded or approved, in the chain's order.
pub async fn relays(block: &Block) -> Result<Vec<Listing>> {
	pages(block, "listings", Role::Relay).await
}

/// The agent's listing, unless it has none or that has lapsed.
pub async fn listing(block: &Block, who: &AccountId32) -> Result<Option<Listing>> {
	ask(block, "listing", who).await
}

/// The account's approval and bond as a relay.
pub async fn relay_right(block: &Block, who: &AccountId32) -> Result<RelayRight> {
	ask(block, "relay_right", who).await
}

/// What the account has committed to audit, and what it owes.
pub async fn auditor(block: &Block, who: &AccountId32) -> Result<Auditor> {
	ask(block, "auditor", who).await
}

/// The exits that `round` draws from, by place. There are none once it has closed.
pub async fn candidates(block: &Block, round: RoundIndex) -> Result<Vec<AccountId32>> {
	pages(block, "candidates", round).await
}

/// The seed of the account's ed25519 transport key on one chain. It follows from the account's key,
/// so a hop keeps it over restarts without a file.
pub fn transport_seed(key: &Key, genesis: H256) -> [u8; 32] {
	key.derive_secret((b"tollfree/transport-seed/1", genesis))
}

/// Announces the account, unless the chain lists just this with more than half of its lease left.
/// Gives the block at which to do so again.
pub async fn announce(
	chain: &Chain,
	key: &Key,
	host: &str,
	port: u16,
	service: Service,
) -> Result<u32> {
	let (block, who) = (chain.best().await?, key.account());
	let lease = parameters(&block).await?.lease;
	let pair = ed25519::Pair::from_seed(&transport_seed(key, chain.genesis()));
	let host = Vec::from(host).try_into().map_err(|_| refusal::of_exits(Refusal::BadAddress))?;
	let announcement = Announcement { host, port, key: pair.public().0, service };

	let listed = listing(&block, &who).await?.filter(|it| it.announcement == announcement);
	let renew_at = listed.map(|listing| listing.expires_at.saturating_sub(lease / 2));
	if let Some(renew_at) = renew_at.filter(|at| block.number() < *at) {
		return Ok(renew_at);
	}

	let call = Call::new(PALLET, "announce", (announcement, pair.sign(&proof_payload(&who)).0));
	if let Some(free_at) = ask(&block, "announces_free_at", &who).await? {
		if matches!(chain.quote(key, &call).await?, Payment::Refused(_)) {
			let message = format!(
				"This agent has used its free announcements and cannot pay for another; wait until \
				 {} or fund it.",
				block.moment(free_at)?
			);
			return Err(Error::new(Kind::Refused, message).with_cause("Payment"));
		}
	}
	let included = member::submit(chain, key, &call).await?;
	Ok(included.block.number().saturating_add(lease.div_ceil(2)))
}

async fn ask<R: Decode>(block: &Block, method: &str, arguments: impl Encode) -> Result<R> {
	require_directory(block)?;
	block.api(&format!("ExitsApi_{method}"), arguments).await
}

async fn pages<Item: Decode>(block: &Block, method: &str, of: impl Encode) -> Result<Vec<Item>> {
	let (mut items, mut from) = (Vec::new(), Some(0u32));
	while let Some(place) = from {
		let page: Page<Item> = ask(block, method, (&of, place)).await?;
		items.extend(page.items);
		from = page.next.filter(|next| *next > place);
	}
	Ok(items)
}
