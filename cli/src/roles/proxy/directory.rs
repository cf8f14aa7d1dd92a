//! Keeping the proxy's hops the same as the chain's.

use crate::{
	output::{plural, Output},
	roles::{hops, link::Link},
};
use serde_json::json;
use sp_runtime::AccountId32;
use std::{collections::BTreeSet, convert::Infallible};
use tollfree_client::{exits, Block, Result};
use tollfree_tunnel::{Hop, Offer, Proxy};

/// The listings that are read in one block, on average. A longer directory is read less often.
const READS_PER_BLOCK: usize = 64;

/// The hops that may be used.
pub struct Hops {
	/// The only exit to use, whatever its score.
	pinned: Option<AccountId32>,
	relays: Vec<Hop>,
	exits: Vec<Offer>,
	/// The block from which the whole directory is to be read again.
	due: u32,
}

impl Hops {
	pub async fn read(block: &Block, pinned: Option<AccountId32>) -> Result<Self> {
		let relays: Vec<_> = exits::relays(block).await?.iter().map(hops::hop).collect();
		let listings = match &pinned {
			Some(exit) => exits::listing(block, exit).await?.into_iter().collect(),
			None => exits::exits(block).await?,
		};
		let blocks = (relays.len() + listings.len()).div_ceil(READS_PER_BLOCK);
		let offers = listings.iter().filter_map(hops::offer);
		let exits = match pinned {
			Some(_) => offers.map(|offer| Offer { score: 1, ..offer }).collect(),
			None => offers.filter(|offer| offer.score > 0).collect(),
		};
		let due = block.number().saturating_add(u32::try_from(blocks).unwrap_or(u32::MAX));
		Ok(Self { pinned, relays, exits, due })
	}

	pub fn give_to(&self, proxy: &Proxy) {
		proxy.set_hops(self.relays.clone(), self.exits.clone());
	}

	/// Follows the chain until the future is dropped. While the node is away, the hops stay.
	pub async fn follow(mut self, proxy: &Proxy, mut link: Link, output: Output) -> Infallible {
		let mut shown = None;
		loop {
			let summary = Some((self.relays.len(), self.exit_accounts()));
			if summary != shown {
				self.show(output);
				shown = summary;
			}
			let Ok(block) = link.next().await.chain.best().await else { continue };
			// What could not be read is read at the next block.
			if let Ok(true) = self.update(&block, proxy).await {
				self.give_to(proxy);
			}
		}
	}

	/// Says whether anything may have changed.
	async fn update(&mut self, block: &Block, proxy: &Proxy) -> Result<bool> {
		if block.number() >= self.due {
			*self = Self::read(block, self.pinned.clone()).await?;
			return Ok(true);
		}
		// An exit that is caught must go at once, however long the directory is.
		let mut gone = Vec::new();
		for exit in proxy.exits_in_use() {
			let listing = exits::listing(block, &exit).await?;
			if !listing.is_some_and(|it| self.pinned.is_some() || it.standing.drawable()) {
				gone.push(exit);
			}
		}
		self.exits.retain(|offer| !gone.contains(&offer.hop.account));
		Ok(!gone.is_empty())
	}

	fn exit_accounts(&self) -> BTreeSet<AccountId32> {
		self.exits.iter().map(|offer| offer.hop.account.clone()).collect()
	}

	fn show(&self, output: Output) {
		let hint = match (&self.pinned, self.exits.is_empty()) {
			(Some(_), true) => " The account given with --exit is not listed as an exit.",
			(None, true) => " An exit is drawn once audits have ranked it; see `tollfree exits`.",
			(_, false) => "",
		};
		let (relays, exits) = (self.relays.len(), self.exit_accounts());
		output.result(
			&json!({ "event": "directory", "relays": relays, "exits": exits }),
			format_args!(
				"Using {} and {}.{hint}",
				plural(relays as u64, "relay"),
				plural(exits.len() as u64, "exit"),
			),
		);
	}
}
