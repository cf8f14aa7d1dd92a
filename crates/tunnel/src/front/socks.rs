//! SOCKS5 (RFC 1928), with its CONNECT command and no authentication.

use super::desk::{Front, Promise, Router};
use crate::{
	cause::{Cause, Error, Stage},
	hop::Destination,
	limits::GREETING_TIME,
	net::Edge,
};
use fast_socks5::{
	server::Socks5ServerProtocol, util::target_addr::TargetAddr, ReplyError, Socks5Command,
};
use std::net::{Ipv4Addr, SocketAddr};
use tokio::{io::AsyncWriteExt, time::timeout};

pub async fn serve<R: Router>(front: &Front<R>, mut socket: Edge) {
	match Box::pin(negotiate(front, &mut socket)).await {
		Some(promise) => front.keep(promise, socket).await,
		// A reset could overtake the reply that gives the cause.
		None => drop(socket.shutdown().await),
	}
}

async fn negotiate<R: Router>(front: &Front<R>, socket: &mut Edge) -> Option<Promise> {
	let request =
		async { Socks5ServerProtocol::accept_no_auth(socket).await?.read_command().await };
	let Ok(Ok((protocol, command, target))) = timeout(GREETING_TIME, request).await else {
		front.refuse(None, Cause::BadRequest.at(Stage::Proxy));
		return None;
	};
	if command != Socks5Command::TCPConnect {
		front.refuse(None, Cause::BadRequest.at(Stage::Proxy));
		let _ = protocol.reply_error(&ReplyError::CommandNotSupported).await;
		return None;
	}
	// A name goes to the exit as it is. Resolving it here would tell the local network.
	let destination = match target {
		TargetAddr::Ip(address) => Destination::new(&address.ip().to_string(), address.port()),
		TargetAddr::Domain(name, port) => Destination::new(&name, port),
	};
	match front.promise(destination.as_ref()).await {
		Ok(promise) => {
			let unknown = SocketAddr::from((Ipv4Addr::UNSPECIFIED, 0));
			protocol.reply_success(unknown).await.ok().map(|_| promise)
		},
		Err(error) => {
			let _ = protocol.reply_error(&reply(error)).await;
			None
		},
	}
}

fn reply(error: Error) -> ReplyError {
	match (error.at, error.cause) {
		(_, Cause::PortNotServed | Cause::PrivateAddress | Cause::NoLogin | Cause::NotARelay) => {
			ReplyError::ConnectionNotAllowed
		},
		(Stage::Destination, Cause::ConnectionRefused) => ReplyError::ConnectionRefused,
		(Stage::Destination, Cause::TimedOut) => ReplyError::TtlExpired,
		(Stage::Destination, _) => ReplyError::HostUnreachable,
		(_, Cause::Busy | Cause::LoginLimit | Cause::BadRequest) => ReplyError::GeneralFailure,
		_ => ReplyError::NetworkUnreachable,
	}
}
