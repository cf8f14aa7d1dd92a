//! Roots, proofs, URLs and receipts.

use crate::{mock::seeded, stage::bytes};
use codec::{Decode, Encode, MaxEncodedLen};
use pallet_bandwidth_reputation::format::{
	content::*,
	hash, merkle,
	proof::{prove, sampled_chunks, verify, Proof},
	receipt::Receipt,
	request::{ByteRange, Request, RequestError},
	Digest,
};
use proptest::{prelude::*, sample::Index};
use serde_json::Value;
use sp_core::bytes::{from_hex, to_hex};

const SALT: Digest = [5; 32];

fn plain_top(leaves: &[Digest]) -> Digest {
	match leaves {
		[leaf] => *leaf,
		_ => {
			let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
			hash(&[plain_top(left), plain_top(right)].concat())
		},
	}
}

fn seat_leaves(body: &[u8]) -> Vec<Digest> {
	chunks(body).zip(0..).map(|(chunk, index)| seat_leaf(&SALT, index, chunk)).collect()
}

fn lengths() -> impl Strategy<Value = usize> {
	prop_oneof![
		0..40_000usize,
		(0..20usize, 0..3usize).prop_map(|(n, d)| (n * CHUNK_SIZE + d).saturating_sub(1))
	]
}

proptest! {
	#![proptest_config(seeded(128))]

	#[test]
	fn a_stream_in_any_pieces_has_the_roots_of_the_definition(
		length in lengths(),
		piece in 1..5_000usize,
	) {
		let body = bytes(length, 0);
		let (mut content, mut commitment) = (ContentHasher::default(), CommitmentHasher::new(SALT));
		for piece in body.chunks(piece) {
			content.update(piece);
			commitment.update(piece);
		}
		let plain_root = |leaves: Vec<Digest>| root(length as u64, &plain_top(&leaves));
		let content_root = plain_root(chunks(&body).map(hash).collect());
		let seat_root = plain_root(seat_leaves(&body));
		let expected = Content { length: length as u64, root: content_root };
		prop_assert_eq!(content.finish(), expected);
		prop_assert_eq!(commitment.finish(), Commitment { content: expected, seat_root });
	}

	#[test]
	fn aligned_runs_act_as_leaves(count in 1..70usize, height in 0..5u32, index: Index) {
		let leaves: Vec<_> = (0..count as u8).map(|leaf| hash(&[leaf])).collect();
		let (run, index) = (1 << height, index.index(count));
		let runs: Vec<_> = leaves.chunks(run).collect();
		let tops: Vec<_> = runs.iter().filter_map(|run| merkle::top(run)).collect();
		let path = [merkle::path(runs[index / run], index % run), merkle::path(&tops, index / run)];
		let path = path.map(Option::unwrap).concat();
		prop_assert_eq!(merkle::top(&tops), Some(plain_top(&leaves)));
		let climbed = merkle::climb(leaves[index], index as u64, count as u64, &path);
		prop_assert_eq!(climbed, merkle::top(&tops));
	}

	#[test]
	fn a_proof_holds_and_no_changed_one_does(length in lengths(), seed: Digest, at: Index) {
		let body = bytes(length, 0);
		let commitment = Commitment::of(&body, &SALT);
		let indices = sampled_chunks(&seed, &SALT, length as u64);
		let count = chunk_count(length as u64);
		prop_assert!(indices.is_sorted_by(|a, b| a < b));
		prop_assert_eq!((indices.len() as u64, indices.last()), (count.min(4), Some(&(count - 1))));

		let proof = prove(&body, &SALT, &indices).unwrap();
		prop_assert!(verify(&proof, &commitment, &SALT, &indices));
		prop_assert!(!verify(&proof, &commitment, &[6; 32], &indices));
		prop_assert!(!verify(&proof[1..], &commitment, &SALT, &indices));
		let mut encoded = proof.encode();
		*at.get_mut(&mut encoded) ^= 4;
		if let Ok(changed) = Proof::decode(&mut &encoded[..]) {
			prop_assert!(!verify(&changed, &commitment, &SALT, &indices));
		}
	}

	#[test]
	fn a_false_length_cannot_be_proven(length in lengths(), claimed in lengths(), seed: Digest) {
		// Both roots are made for the claimed length, from the real chunks.
		let (body, claimed) = (bytes(length, 0), claimed as u64);
		let seal = |leaves: Vec<Digest>| root(claimed, &plain_top(&leaves));
		let commitment = Commitment {
			content: Content { length: claimed, root: seal(chunks(&body).map(hash).collect()) },
			seat_root: seal(seat_leaves(&body)),
		};
		let indices = sampled_chunks(&seed, &SALT, claimed);
		let proven = prove(&body, &SALT, &indices)
			.is_some_and(|proof| verify(&proof, &commitment, &SALT, &indices));
		prop_assert_eq!(proven, claimed == length as u64);
	}

	#[test]
	fn a_url_that_can_be_checked_has_the_origin_it_starts_with(
		rest in "[a./:@?#%2e\\[\\]\\\\ 0-9]{0,12}",
	) {
		if let Ok(origin) = Request::new(&format!("http://a{rest}"), None).unwrap().origin() {
			let host = format!("a{rest}");
			prop_assert_eq!(&origin.host[..], host.split([':', '/']).next().unwrap().as_bytes());
			prop_assert!(!rest.contains(['?', '#', '\\', ' ']));
		}
	}
}

#[test]
fn each_doubling_of_a_file_adds_the_same_bytes_to_its_proof() {
	let size = |depth: u32| {
		let body = vec![0; CHUNK_SIZE << depth];
		let indices = sampled_chunks(&[0; 32], &SALT, body.len() as u64);
		prove(&body, &SALT, &indices).unwrap().encoded_size()
	};
	// Four openings, with one more hash in each of two paths.
	let expected = |depth: u32| 8_209 + 256 * depth as usize;
	(2..=11).for_each(|depth| assert_eq!(size(depth), expected(depth)));
	assert_eq!(Proof::max_encoded_len(), expected(MAX_DEPTH));
}

#[test]
fn urls_are_read_structurally() {
	use RequestError::*;
	for (url, expected) in [
		("http://a.example", Ok("http://a.example:80")),
		("HTTPS://A.Example/x/y.tar.gz", Ok("https://a.example:443")),
		("http://127.0.0.1:8088/a%20b/c@d", Ok("http://127.0.0.1:8088")),
		("http://[::1]:81/", Ok("http://[::1]:81")),
		("a.example/x", Err(Scheme)),
		("file:///etc/passwd", Err(Scheme)),
		("http:/a.example", Err(Scheme)),
		("http:///x", Err(Host)),
		("http://a.example:80@b.example/", Err(Host)),
		("http://a.example\\.b.example/", Err(Host)),
		("http://a..example/", Err(Host)),
		("http://[::1]x/", Err(Host)),
		("http://063.0.0.1/", Err(Host)),
		("http://0x7f.0X1/", Err(Host)),
		("http://2130706433/", Err(Host)),
		("http://a.example.1/", Err(Host)),
		("http://1.0xg/", Ok("http://1.0xg:80")),
		("http://a.example:/", Err(Port)),
		("http://a.example:0/", Err(Port)),
		("http://a.example:+80/", Err(Port)),
		("http://a.example:65536/", Err(Port)),
		("http://a.example?", Err(Query)),
		("http://a.example/x#y", Err(Query)),
		("http://a.example/x/../y", Err(Path)),
		("http://a.example/%2E%2e/y", Err(Path)),
		("http://a.example/%zz", Err(Path)),
		("http://a.example/a b", Err(Path)),
		("http://a.example/a\r\nHost:b", Err(Path)),
		("http://a.example/é", Err(Path)),
	] {
		let origin = Request::new(url, None).unwrap().origin().map(|origin| origin.to_string());
		assert_eq!(origin, expected.map(String::from), "{url}");
	}
	assert_eq!(Request::new(&"a".repeat(2049), None), Err(TooLong));
}

/// The TypeScript twin is held to the same file.
#[test]
fn the_shared_vectors_hold() {
	let vectors: Value = serde_json::from_str(include_str!("../vectors.json")).unwrap();
	let number = |value: &Value| value.as_u64().unwrap();
	let raw = |value: &Value| from_hex(value.as_str().unwrap()).unwrap();
	let digest = |value: &Value| Digest::try_from(raw(value)).unwrap();

	let salt = seat_salt(number(&vectors["check"]), &digest(&vectors["witness"]));
	assert_eq!(salt, digest(&vectors["salt"]));
	for case in vectors["bodies"].as_array().unwrap() {
		let length = number(&case["length"]);
		let body: Vec<_> = (0..length).map(|at| (at % 251) as u8).collect();
		let commitment = Commitment::of(&body, &salt);
		let indices = sampled_chunks(&digest(&vectors["seed"]), &salt, length);
		let proof = prove(&body, &salt, &indices).unwrap();
		assert_eq!(commitment.content.root, digest(&case["root"]));
		assert_eq!(commitment.seat_root, digest(&case["seatRoot"]));
		assert_eq!(Value::from(indices), case["chunks"]);
		assert_eq!(proof.using_encoded(hash), digest(&case["proofHash"]));
	}
	for case in vectors["receipts"].as_array().unwrap() {
		let (fields, range) = (&case["receipt"], &case["receipt"]["request"]["range"]);
		let range = range
			.is_object()
			.then(|| ByteRange { first: number(&range["first"]), last: number(&range["last"]) });
		let content = &fields["content"];
		let receipt = Receipt {
			chain: digest(&fields["chain"]),
			agent: digest(&fields["agent"]),
			client: digest(&fields["client"]),
			request: Request::new(fields["request"]["url"].as_str().unwrap(), range).unwrap(),
			status: number(&fields["status"]) as u16,
			content: Content { length: number(&content["length"]), root: digest(&content["root"]) },
			block: number(&fields["block"]) as u32,
			nonce: raw(&fields["nonce"]).try_into().unwrap(),
		};
		assert_eq!(to_hex(&receipt.payload(), false), case["payload"]);
	}
}
