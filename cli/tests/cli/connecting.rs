use crate::harness::{User, ALICE};
use jsonrpsee::{server::Server, RpcModule};
use serde_json::json;

#[test]
fn no_node_at_the_url() {
	let user = User::new();
	for command in ["join", "login", "logout", "quota", "ranking"] {
		let run = user.run(&[command, "--suri", "//Alice"]);
		run.failed(3, &format!("No node answers at {}", user.url()), "--url");
		assert_eq!(run.out, "");
	}
}

#[test]
fn an_error_is_also_json_on_request() {
	let run = User::new().run(&["quota", ALICE, "--json"]);
	let error = json!({ "kind": "unreachable", "cause": null, "message": run.err.trim() });
	assert_eq!(run.json(), json!({ "error": error }));
}

#[test]
fn a_token_in_the_url_is_not_shown() {
	let user = User::new();
	let url = format!("{}/secret?key=secret", user.url().replace("//", "//me:secret@"));
	let run = user.run(&["ranking", "--url", &url]);
	run.failed(3, &user.url(), "--url");
	assert!(!run.err.contains("secret"));
}

#[test]
fn a_url_that_is_not_a_websocket() {
	let user = User::new();
	for url in ["nonsense".into(), user.url().replace("ws:", "http:")] {
		user.run(&["ranking", "--url", &url]).failed(2, "not a WebSocket address", "ws://");
	}
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_chain_or_no_chain() {
	let mut other_chain = RpcModule::new(());
	other_chain
		.register_method("state_getRuntimeVersion", |_, _, _| {
			let apis = json!([["0xdf6acb689907609b", 5]]);
			json!({ "specName": "other", "specVersion": 1, "transactionVersion": 1, "apis": apis })
		})
		.unwrap();

	for (methods, name) in [(other_chain, "\"other\""), (RpcModule::new(()), "another service")] {
		let server = Server::builder().build("127.0.0.1:0").await.unwrap();
		let url = format!("ws://{}", server.local_addr().unwrap());
		let _serving = server.start(methods);
		let run = User::new().run(&["join", "--suri", "//Alice", "--url", &url]);
		run.failed(4, &format!("{name}, which is not a Tollfree chain"), "--url");
	}
}
