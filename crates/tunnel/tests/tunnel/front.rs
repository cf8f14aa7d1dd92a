//! SOCKS5, CONNECT and plain HTTP, on one port.

use crate::{
	network::{bind, bounded, until, Network, NAME},
	programs::{echo, read_all, read_head, reset, round_trip, socks_command, Server},
};
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::TcpListener,
};

#[tokio::test]
async fn socks_takes_names_and_both_kinds_of_address() {
	let (line, v4) = (Network::new().line().await, Server::echo().await);
	for host in [NAME, "ORIGIN.test", "127.0.0.1", "::ffff:127.0.0.1"] {
		round_trip(line.proxy.socks(host, v4.port).await.unwrap(), b"hello").await;
	}
	let v6 = Server::on(TcpListener::bind("[::1]:0").await.unwrap(), echo);
	round_trip(line.proxy.socks("::1", v6.port).await.unwrap(), b"hello").await;
}

#[tokio::test]
async fn socks_refuses_other_commands_and_bad_names() {
	let (line, echo) = (Network::new().line().await, Server::echo().await);
	for bind_or_udp in [2, 3] {
		let refused = socks_command(line.proxy.address, bind_or_udp, NAME, echo.port).await;
		assert_eq!(refused.err(), Some(7));
	}
	for (host, port) in [("", 80), ("a b", 80), ("a\u{1b}[2J", 80), ("a@b", 80), (NAME, 0)] {
		assert_eq!(line.proxy.socks(host, port).await.err(), Some(1));
	}
	assert_eq!(line.proxy.metric(r#"refusals_total{cause="bad_request"}"#), 7);
	assert_eq!(line.relay.metric("relay_paths_total"), 0);
}

#[tokio::test]
async fn connect_keeps_what_was_sent_ahead_of_its_reply() {
	let (line, echo) = (Network::new().line().await, Server::echo().await);
	for version in ["1.0", "1.1"] {
		let request = format!("CONNECT {NAME}:{} HTTP/{version}\r\n\r\nearly", echo.port);
		let mut socket = line.proxy.send(&request).await;
		socket.shutdown().await.unwrap();
		assert!(read_head(&mut socket).await.starts_with(&format!("HTTP/{version} 200 ")));
		assert_eq!(read_all(&mut socket).await, (b"early".into(), true));
	}
}

#[tokio::test]
async fn plain_requests_on_one_socket_each_reach_their_own_origin() {
	let line = Network::new().line().await;
	let mut socket = line.proxy.send("").await;
	for _ in 0..2 {
		let (origin, address) = bind().await;
		let host = format!("{NAME}:{}", address.port());
		let request = format!(
			"POST http://user:secret@{host}?q=1 HTTP/1.1\r\nHost: other.test\r\nX-Kept: 1\r\n\
			 Proxy-Authorization: secret\r\nProxy-Connection: keep-alive\r\nConnection: X-Hop\r\n\
			 X-Hop: 1\r\nContent-Length: 4\r\n\r\nping"
		);
		socket.write_all(request.as_bytes()).await.unwrap();

		let (mut far, _) = bounded(origin.accept()).await.unwrap();
		let head = read_head(&mut far).await;
		let mut lines: Vec<_> = head.trim_end().lines().collect();
		lines[1..].sort();
		let host = format!("Host: {host}");
		let expected =
			["POST /?q=1 HTTP/1.1", "Connection: close", "Content-Length: 4", &host, "X-Kept: 1"];
		assert_eq!(lines, expected);
		assert_eq!(bounded(far.read_u32()).await.unwrap().to_be_bytes(), *b"ping");
		let reply = "HTTP/1.1 200 OK\r\nContent-Length: 4\r\nConnection: close\r\n\r\npong";
		far.write_all(reply.as_bytes()).await.unwrap();

		assert_eq!(read_head(&mut socket).await, "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\n");
		assert_eq!(bounded(socket.read_u32()).await.unwrap().to_be_bytes(), *b"pong");
	}
	until(|| line.proxy.metric(r#"counts_total{outcome="verified"}"#) == 2).await;
}

#[tokio::test]
async fn a_plain_reply_without_a_length_is_whole_only_if_it_ended_in_order() {
	let line = Network::new().line().await;
	for (version, is_cut) in [("1.0", false), ("1.0", true), ("1.1", false), ("1.1", true)] {
		let (origin, address) = bind().await;
		let request = format!("GET http://{address}/ HTTP/{version}\r\nConnection: close\r\n\r\n");
		let mut socket = line.proxy.send(&request).await;
		let (mut far, _) = bounded(origin.accept()).await.unwrap();
		read_head(&mut far).await;
		far.write_all(b"HTTP/1.0 200 OK\r\n\r\nsome").await.unwrap();
		assert!(read_head(&mut socket).await.contains(" 200 OK"));
		if is_cut {
			reset(far)
		} else {
			drop(far)
		}

		let (body, is_whole) = read_all(&mut socket).await;
		assert_eq!(is_whole, !is_cut);
		let whole: &[u8] = if version == "1.0" { b"some" } else { b"4\r\nsome\r\n0\r\n\r\n" };
		assert!(if is_cut { !body.ends_with(b"0\r\n\r\n") } else { body == whole });
	}
}

#[tokio::test]
async fn a_plain_request_and_its_reply_may_have_256_headers() {
	let (line, (origin, address)) = (Network::new().line().await, bind().await);
	let headers = "X-Many: 1\r\n".repeat(256);
	let mut socket =
		line.proxy.send(&format!("GET http://{address}/ HTTP/1.1\r\n{headers}\r\n")).await;
	let (mut far, _) = bounded(origin.accept()).await.unwrap();
	assert!(read_head(&mut far).await.contains(&headers));
	far.write_all(format!("HTTP/1.1 204 No Content\r\n{headers}\r\n").as_bytes()).await.unwrap();
	assert!(read_head(&mut socket).await.contains(&headers));
}

#[tokio::test]
async fn what_is_no_proxy_request_is_refused() {
	let line = Network::new().line().await;
	let targets = [
		"GET /",
		"GET https://origin.test/",
		"GET http://origin.test:99999/",
		"CONNECT origin.test",
		"CONNECT origin.test:0",
		"?",
	];
	for target in targets {
		let reply = line.proxy.http(&format!("{target} HTTP/1.1\r\n\r\n")).await;
		assert!(reply.starts_with("HTTP/1.1 400 "), "{target}: {reply}");
	}
	assert_eq!(line.relay.metric("relay_paths_total"), 0);
}

#[tokio::test]
async fn an_origin_that_speaks_no_http_is_a_bad_gateway() {
	let (line, echo) = (Network::new().line().await, Server::echo().await);
	let reply =
		line.proxy.http(&format!("GET http://{NAME}:{}/ HTTP/1.1\r\n\r\n", echo.port)).await;
	assert!(reply.starts_with("HTTP/1.1 502 ") && reply.contains("destination broken"), "{reply}");
}
