//! What is said to a hop after the handshake, and its replies.

use crate::{
	cause::Cause,
	chain::Answer,
	hop::{Account, Key},
	io::Io,
	tls::Binding,
};
use codec::{Decode, DecodeAll, Encode};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

/// The reply that is no refusal.
const GRANTED: u8 = 0;

/// The first message of a session: a byte for its length, and this in SCALE.
#[derive(Decode, Encode)]
pub enum Greeting {
	/// From a client to a relay, which replies twice: for the login, and then for the exit.
	#[codec(index = 0)]
	Client { answer: Answer, exit: Account },
	/// From a relay to an exit, which replies once.
	#[codec(index = 1)]
	Relay { account: Account },
}

impl Greeting {
	pub async fn send(&self, io: &mut impl Io) -> Result<(), Cause> {
		let body = self.encode();
		let length = u8::try_from(body.len()).map_err(|_| Cause::BadRequest)?;
		write(io, &[&[length], &body[..]].concat()).await
	}

	pub async fn receive(io: &mut impl Io) -> Result<Self, Cause> {
		let mut body = vec![0; io.read_u8().await.map_err(|_| Cause::Broken)?.into()];
		io.read_exact(&mut body).await.map_err(|_| Cause::Broken)?;
		Self::decode_all(&mut &body[..]).map_err(|_| Cause::BadRequest)
	}
}

/// The service and the challenge that a client's login key signs. They name the relay and this
/// very session, so an answer is of no use anywhere else, or a second time.
pub fn challenge(relay: &Key, session: &Binding) -> (String, String) {
	(format!("tollfree-relay:{}", hex::encode(relay)), hex::encode(session))
}

/// Tells the other end how `outcome` went, and hands it on.
pub async fn reply<T>(io: &mut impl Io, outcome: Result<T, Cause>) -> Result<T, Cause> {
	match outcome {
		Ok(value) => write(io, &[GRANTED]).await.map(|()| value),
		Err(cause) => write(io, &[cause as u8]).await.and(Err(cause)),
	}
}

/// Waits for a reply.
pub async fn granted(io: &mut impl Io) -> Result<(), Cause> {
	match io.read_u8().await.map_err(|_| Cause::Broken)? {
		GRANTED => Ok(()),
		byte => Err(Cause::from_byte(byte)),
	}
}

async fn write(io: &mut impl Io, bytes: &[u8]) -> Result<(), Cause> {
	io.write_all(bytes).await.and(io.flush().await).map_err(|_| Cause::Broken)
}
