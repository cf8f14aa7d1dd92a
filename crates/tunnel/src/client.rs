//! Opening a path.

use crate::{
	cause::{Cause, Error, Stage},
	chain::Credential,
	greeting::{challenge, granted, Greeting},
	hop::Hop,
	limits::{in_time, Limits, STEP_TIME},
	net::{Guard, Wire},
	path::{Common, Path},
	tls,
};
use std::{sync::Arc, time::Duration};
use tokio_rustls::client::TlsStream;
use tollfree_bandwidth::metrics::Metrics;

/// The client outwaits the relay's attempt on the exit by this much, to hear how it went.
const GRACE: Duration = Duration::from_secs(2);

/// Opens paths with one login. Clones share their buffers.
#[derive(Clone)]
pub struct Client {
	credential: Arc<dyn Credential>,
	guard: Guard,
	common: Arc<Common>,
}

impl Client {
	/// A client that dials relays through `guard`, with the default limits.
	pub fn new(credential: Arc<dyn Credential>, guard: Guard) -> Self {
		let common = Common::new(Limits::default(), &Metrics::new("client"), Box::new(drop));
		Self::with(credential, guard, Arc::new(common))
	}

	pub(crate) fn with(credential: Arc<dyn Credential>, guard: Guard, common: Arc<Common>) -> Self {
		Self { credential, guard, common }
	}

	/// Opens a path over `relay` to `exit`, or fails within 17 seconds.
	///
	/// Once the relay has admitted the client, every failure is at [`Stage::Exit`].
	pub async fn open(&self, relay: &Hop, exit: &Hop) -> Result<Path, Error> {
		let outer = in_time(STEP_TIME, Box::pin(self.enter(relay, exit))).await;
		let mut outer = outer.map_err(|cause| cause.at(Stage::Relay))?;
		let onward = async {
			in_time(STEP_TIME + GRACE, granted(&mut outer)).await?;
			let handshake = async {
				// The relay has checked this key too, but the relay is not trusted.
				let inner = tls::connect(outer, exit.key, None).await?;
				Path::start(inner, relay.clone(), exit.clone(), self.common.clone()).await
			};
			in_time(STEP_TIME, handshake).await
		};
		Box::pin(onward).await.map_err(|cause| cause.at(Stage::Exit))
	}

	async fn enter(&self, relay: &Hop, exit: &Hop) -> Result<TlsStream<Wire>, Cause> {
		let mut outer = tls::connect(self.guard.reach(relay).await?, relay.key, None).await?;
		let (service, challenge) = challenge(&relay.key, &tls::binding(outer.get_ref().1)?);
		let answer = self.credential.answer(&service, &challenge).ok_or(Cause::NoLogin)?;
		Greeting::Client { answer, exit: exit.account.clone() }.send(&mut outer).await?;
		granted(&mut outer).await.map(|()| outer)
	}
}
