//! An agent signs nothing that could frame it.

use crate::{
	relaying::{TestNotary, CHAIN, CLIENT},
	server::{fetcher, sized, Server, Then, ROOMY},
};
use futures::future::BoxFuture;
use sp_runtime::{AccountId32, MultiSignature};
use std::{
	net::Ipv4Addr,
	sync::atomic::{AtomicUsize, Ordering},
	time::Duration,
};
use tokio::net::TcpListener;
use tollfree_bandwidth::{
	agent::{Agent, Notary},
	client::Client,
	format::{request::WebOrigin, Digest},
	hashing::Hasher,
	stillness::Sign,
	wire::Order,
};

/// A notary whose chain lists these origins.
struct Listing(TestNotary, Option<Vec<WebOrigin>>);

impl Notary for Listing {
	fn account(&self) -> AccountId32 {
		self.0.account()
	}

	fn chain(&self) -> Digest {
		self.0.chain()
	}

	fn block(&self) -> Option<u32> {
		self.0.block()
	}

	fn sign(&self, payload: &[u8]) -> MultiSignature {
		self.0.sign(payload)
	}

	fn origins(&self) -> BoxFuture<'_, Option<Vec<WebOrigin>>> {
		Box::pin(async { self.1.clone() })
	}
}

/// Orders a file of `origin` from an agent for which every download is a long one. `listed` is
/// `None` if it cannot tell. Gives the sign that came with the receipt, or the failure's code.
async fn order(origin: &Server, listed: Option<bool>) -> Result<Option<Sign>, String> {
	let own = WebOrigin::parse(origin.url("").as_bytes()).unwrap();
	let origins = listed.map(|listed| listed.then_some(own).into_iter().collect());
	let agent = Agent::new(fetcher(ROOMY), Listing(TestNotary(Some(CHAIN.block)), origins), 1);
	let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
	let via = format!("http://{}", listener.local_addr().unwrap()).parse().unwrap();

	let (client, order) =
		(Client::new(ROOMY, None).unwrap(), Order::new(CLIENT, &origin.url("/a"), None));
	tokio::select! {
		never = agent.rechecking_after(Duration::ZERO).serve(listener) => match never {},
		outcome = client.fetch_with_sign(&via, &order, Hasher::default(), |_, _| {}) => {
			outcome.map(|(_, sign)| sign).map_err(|error| error.code().into())
		},
	}
}

#[tokio::test]
async fn a_personal_reply_gets_no_receipt_from_a_listed_origin_alone() {
	for (header, sign) in [
		("Cache-Control: no-store", Sign::NoStore),
		("Cache-Control: private", Sign::Private),
		("Set-Cookie: id=1", Sign::Cookie),
	] {
		let origin = Server::replying(sized(200, &[header], b"for you")).await;
		assert_eq!(order(&origin, Some(true)).await, Err("unstable".into()));
		assert_eq!(order(&origin, None).await, Err("no_chain".into()));
		assert_eq!(order(&origin, Some(false)).await, Ok(Some(sign)));
	}
}

#[tokio::test]
async fn a_sign_that_witnesses_will_see_too_is_only_passed_on() {
	let origin = Server::replying(sized(200, &["Content-Type: text/html"], b"<p>")).await;
	assert_eq!(order(&origin, Some(true)).await, Ok(Some(Sign::Generated)));
}

#[tokio::test]
async fn a_file_that_changed_during_a_long_download_gets_no_receipt() {
	for (versions, outcome) in [([1, 1], Ok(None)), ([1, 2], Err("unstable".into()))] {
		let asked = AtomicUsize::new(0);
		let origin = Server::start(Then::Close, move |_| {
			let version = versions[asked.fetch_add(1, Ordering::SeqCst)];
			sized(200, &[&format!("ETag: \"{version}\"")], b"body")
		})
		.await;
		assert_eq!(order(&origin, Some(true)).await, outcome);
	}
}
