//! Ways to read a fuzzer's bytes as something larger or more structured.

use codec::Decode;

/// Opens and closes a piece that [`stretch`] repeats. No UTF-8 text has this byte.
pub const REPEAT: u8 = 0xF8;

/// How often [`stretch`] writes such a piece.
const REPEATS: usize = 1024;

/// Takes a value from the front of `input`, or the default if there is none.
pub fn take<T: Decode + Default>(input: &mut &[u8]) -> T {
	T::decode(input).unwrap_or_default()
}

/// Repeats each piece between two [`REPEAT`] marks, so that a short input can reach a size limit
/// or show quadratic work. The result has at most `limit` bytes.
pub fn stretch(input: &[u8], limit: usize) -> Vec<u8> {
	let mut stretched = Vec::new();
	for (index, piece) in input.split(|byte| *byte == REPEAT).enumerate() {
		let room = (limit - stretched.len()) / piece.len().max(1);
		let times = if index % 2 == 1 { REPEATS } else { 1 };
		stretched.extend(piece.repeat(times.min(room)));
	}
	stretched
}

/// A seed in which `text` has `«` and `»` around the pieces to [`stretch`].
pub fn stretchy(text: &str) -> Vec<u8> {
	text.split(['«', '»']).map(str::as_bytes).collect::<Vec<_>>().join(&REPEAT)
}

/// `seeds`, each after the byte that sends it to one `part` of a target.
pub fn for_part<Seed: AsRef<[u8]>>(
	part: u8,
	seeds: impl IntoIterator<Item = Seed>,
) -> Vec<Vec<u8>> {
	seeds.into_iter().map(|seed| [&[part], seed.as_ref()].concat()).collect()
}
