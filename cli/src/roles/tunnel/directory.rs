//! The chain's answers to a relay's and an exit's questions.

use super::memory::Memory;
use crate::roles::{hops, link::Link};
use futures::future::BoxFuture;
use pallet_login_gate::LoginKey;
use sp_core::H256;
use sp_runtime::AccountId32;
use tollfree_client::{
	exits::{self, Listing, Service},
	gate, login_key,
};
use tollfree_tunnel::{Answer, Directory, Hop, Key, NoChain};

pub struct ChainDirectory {
	genesis: H256,
	logins: Memory<LoginKey>,
	listings: Memory<Listing>,
}

impl ChainDirectory {
	pub fn new(genesis: H256, link: &Link) -> Self {
		Self { genesis, logins: Memory::new(link.clone()), listings: Memory::new(link.clone()) }
	}

	async fn listing(
		&self,
		who: &AccountId32,
		fits: impl Fn(&Listing) -> bool,
	) -> Result<Option<Listing>, NoChain> {
		self.listings
			.find(who, fits, |block| async move { exits::listing(&block, who).await })
			.await
	}
}

impl Directory for ChainDirectory {
	fn verifies(&self, answer: &Answer, service: &str, challenge: &str) -> bool {
		let Answer { account, key, signature } = answer;
		login_key::verify_answer(self.genesis, account, key, service, challenge, signature)
	}

	fn is_live<'a>(
		&'a self,
		who: &'a AccountId32,
		key: &'a Key,
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		let read = move |block| async move {
			Ok(gate::live_login(&block, who).await?.map(|login| login.key))
		};
		Box::pin(
			async move { Ok(self.logins.find(who, |live| live == key, read).await?.is_some()) },
		)
	}

	fn exit<'a>(&'a self, who: &'a AccountId32) -> BoxFuture<'a, Result<Option<Hop>, NoChain>> {
		let is_exit = |listing: &Listing| matches!(listing.announcement.service, Service::Exit(_));
		Box::pin(async move { Ok(self.listing(who, is_exit).await?.as_ref().map(hops::hop)) })
	}

	fn is_relay<'a>(
		&'a self,
		who: &'a AccountId32,
		key: &'a Key,
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		let is_relay = move |Listing { announcement, .. }: &Listing| {
			announcement.service == Service::Relay && announcement.key == *key
		};
		Box::pin(async move { Ok(self.listing(who, is_relay).await?.is_some()) })
	}
}
