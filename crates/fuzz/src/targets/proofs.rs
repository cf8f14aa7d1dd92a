//! Receipts, proofs and Merkle paths.

use crate::input::{for_part, take};
use codec::{Decode, DecodeAll, Encode, MaxEncodedLen};
use pallet_bandwidth_reputation::format::{
	content::{self, Commitment, CommitmentHasher, Content, CHUNK_SIZE},
	hash, merkle,
	proof::{prove, sampled_chunks, verify, Opening, Proof, MAX_OPENINGS},
	request::{ByteRange, Request},
	Digest,
};
use sp_core::{ecdsa, ed25519, sr25519, Pair};
use sp_runtime::{traits::IdentifyAccount, MultiSignature, MultiSigner};
use std::sync::LazyLock;
use tollfree_bandwidth::{Receipt, SignedReceipt};

const SALT: Digest = [5; 32];

/// Every body is a start of this, in which no two chunks are alike.
static BYTES: LazyLock<Vec<u8>> =
	LazyLock::new(|| (0..u16::MAX / 32 + 1).flat_map(|it| hash(&it.encode())).collect());

/// All that three agents have ever signed, one with each kind of key.
static SIGNED: LazyLock<[SignedReceipt; 3]> = LazyLock::new(|| {
	[signed_by::<ed25519::Pair>(), signed_by::<sr25519::Pair>(), signed_by::<ecdsa::Pair>()]
});

pub fn run(mut input: &[u8]) {
	match take::<u8>(&mut input) % 4 {
		0 => receipt(input),
		1 => any_proof(input),
		2 => changed_proof(input),
		_ => any_tree(input),
	}
}

/// Decodes a value that has no second encoding, and none longer than the chain reckons with.
fn decode<T: Decode + MaxEncodedLen>(bytes: &[u8]) -> Option<T> {
	let mut rest = bytes;
	let value = T::decode(&mut rest).ok()?;
	let read = &bytes[..bytes.len() - rest.len()];
	assert_eq!(value.encode(), read);
	assert!(read.len() <= T::max_encoded_len());
	Some(value)
}

/// An agent's signature holds for the receipt that it signed, and for no other.
fn receipt(bytes: &[u8]) {
	let Some(signed) = decode::<SignedReceipt>(bytes) else { return };
	let is_signed = signed.is_signed_by_agent();
	if let Some(real) = SIGNED.iter().find(|it| it.receipt.agent == signed.receipt.agent) {
		let is_same = signed.receipt == real.receipt;
		assert_eq!(signed.receipt.id() == real.receipt.id(), is_same);
		assert!(is_same || !is_signed, "a changed receipt holds");
		assert!(signed != *real || is_signed, "a true receipt fails");
	}
}

/// No proof opens roots that were not made from a body, whatever the length and the chunks.
fn any_proof(mut input: &[u8]) {
	let (length, indices): (u64, [u64; MAX_OPENINGS as usize]) = take(&mut input);
	let Some(proof) = decode::<Proof>(input) else { return };
	let commitment = Commitment { content: Content { length, root: [1; 32] }, seat_root: [2; 32] };
	assert_eq!(verify(&proof, &commitment, &SALT, &indices[..proof.len()]), proof.is_empty());
	assert!(!verify(&proof, &commitment, &SALT, &sampled_chunks(&[0; 32], &SALT, length)));
}

/// A true proof verifies, and nothing that [`change`] makes of it does.
fn changed_proof(mut input: &[u8]) {
	let (length, seed, piece): (u16, u8, u16) = take(&mut input);
	let (body, length) = (&BYTES[..length.into()], u64::from(length));
	let mut hasher = CommitmentHasher::new(SALT);
	body.chunks(usize::from(piece).max(body.len() / 64 + 1)).for_each(|it| hasher.update(it));
	let commitment = hasher.finish();
	let indices = sampled_chunks(&[seed; 32], &SALT, length);
	let proof = prove(body, &SALT, &indices).unwrap();
	assert!(verify(&proof, &commitment, &SALT, &indices), "a true proof fails");

	let mut changed = proof.to_vec();
	for step in input.as_chunks().0.iter().take(8) {
		change(&mut changed, *step);
		assert_eq!(verify(&changed, &commitment, &SALT, &indices), changed == *proof);
	}

	// A witness that claims another length can seal its true trees with that length.
	let claimed = length ^ u64::from(piece);
	let seal = |leaf, path: &[Digest]| {
		let top = merkle::climb(leaf, indices[0], content::chunk_count(length), path);
		content::root(claimed, &top.unwrap())
	};
	let Opening { chunk, content_path, seat_path } = &proof[0];
	let sealed = Commitment {
		content: Content {
			length: claimed,
			root: seal(content::content_leaf(chunk), content_path),
		},
		seat_root: seal(content::seat_leaf(&SALT, indices[0], chunk), seat_path),
	};
	let asked = sampled_chunks(&[seed; 32], &SALT, claimed);
	for proof in [&proof[..], &changed] {
		assert!(
			claimed == length || !verify(proof, &sealed, &SALT, &asked),
			"a false length holds"
		);
	}
}

/// Makes one of the changes that a witness could try. It may leave the proof as it is.
fn change(proof: &mut Vec<Opening>, [kind, which, low, high, value]: [u8; 5]) {
	let count = proof.len();
	let Some(which) = usize::from(which).checked_rem(count) else { return };
	let (at, other) = (usize::from(u16::from_le_bytes([low, high])), usize::from(value) % count);
	let donor = proof[other].clone();
	let Opening { chunk, content_path, seat_path } = &mut proof[which];
	let (path, other_path) =
		if kind < 128 { (content_path, seat_path) } else { (seat_path, content_path) };
	match kind % 12 {
		0 => chunk.truncate(at),
		1 => drop(chunk.try_push(value)),
		2 => *chunk = donor.chunk,
		3 => path.truncate(at),
		4 => drop(path.try_insert(at.min(path.len()), [value; 32])),
		5 => *path = donor.content_path,
		6 => std::mem::swap(path, other_path),
		// The two nodes below an inner one, passed off as a chunk whose leaf is that node.
		7 if !path.is_empty() => {
			let mut pair = [content::content_leaf(chunk), path.remove(0)];
			pair.rotate_left(at % 2);
			*chunk = pair.concat().try_into().unwrap();
		},
		8 => proof.swap(which, other),
		9 => drop(proof.remove(which)),
		10 => proof.insert(which, donor),
		_ => {
			let mut bytes = proof.encode();
			let at = at % bytes.len();
			bytes[at] ^= value;
			if let Ok(decoded) = Proof::decode_all(&mut &bytes[..]) {
				*proof = decoded.into_inner();
			}
		},
	}
}

/// Paths climb as [`by_definition`], and sampled chunks exist, in trees of any size.
fn any_tree(mut input: &[u8]) {
	let (index, count, depth, seed): (u64, u64, u8, u8) = take(&mut input);
	let path: Vec<Digest> = (0..depth % 70).map(|level| [level; 32]).collect();
	let expected = (index < count).then(|| by_definition(SALT, index, count, &path)).flatten();
	assert_eq!(merkle::climb(SALT, index, count, &path), expected);

	let (length, chunks) = (count, content::chunk_count(count));
	let indices = sampled_chunks(&[seed; 32], &SALT, length);
	assert!(indices.is_sorted_by(|a, b| a < b));
	assert_eq!(indices.len() as u64, chunks.min(MAX_OPENINGS.into()));
	assert_eq!(content::chunk_span(length, indices[indices.len() - 1]).unwrap().end, length);
	let span = content::chunk_span(length, index);
	assert_eq!(span.is_some(), index < chunks);
	assert!(span.is_none_or(|it| it.end - it.start == CHUNK_SIZE as u64 || it.end == length));
}

/// The top of a tree, from the top down: its left side has the largest power of two below `count`.
fn by_definition(leaf: Digest, index: u64, count: u64, path: &[Digest]) -> Option<Digest> {
	if count == 1 {
		return path.is_empty().then_some(leaf);
	}
	let (sibling, below) = path.split_last()?;
	let left = 1 << (count - 1).ilog2();
	let pair = match index.checked_sub(left) {
		None => [by_definition(leaf, index, left, below)?, *sibling],
		Some(index) => [*sibling, by_definition(leaf, index, count - left, below)?],
	};
	Some(hash(&pair.concat()))
}

fn signed_by<Key>() -> SignedReceipt
where
	Key: Pair<Public: Into<MultiSigner>, Signature: Into<MultiSignature>>,
{
	let key = Key::from_seed_slice(&[7; 32]).unwrap();
	let range = Some(ByteRange { first: 0, last: 4 });
	let receipt = Receipt {
		chain: [2; 32],
		agent: key.public().into().into_account(),
		client: [1; 32].into(),
		request: Request::new("http://a.example/x", range).unwrap(),
		status: 206,
		content: Content::of(b"hello"),
		block: 7,
		nonce: [3; 16],
	};
	SignedReceipt { signature: key.sign(&receipt.payload()).into(), receipt }
}

pub fn seeds() -> Vec<Vec<u8>> {
	let proofs = [(5, 0), (CHUNK_SIZE + 5, 1)].map(|(length, index)| {
		let proof = prove(&BYTES[..length], &SALT, &[index]).unwrap();
		(length as u64, [index; MAX_OPENINGS as usize], proof).encode()
	});
	let lengths = [0u16, 64, 2048, 2049, 6144, 11_000].into_iter().cycle();
	let changes = lengths.zip(0..12u8).map(|(length, kind)| {
		(length, kind, 2048u16, [kind, 0, 1, 0, 1], [11u8, 0, 9, 0, 4]).encode()
	});
	let trees = [(0, 1, 0), (4, 5, 1), (2, 7, 3), (0, u64::MAX, 64)];
	[
		for_part(0, SIGNED.iter().map(Encode::encode)),
		for_part(1, proofs),
		for_part(2, changes),
		for_part(3, trees.map(|tree: (u64, u64, u8)| (tree, 0u8).encode())),
	]
	.concat()
}
