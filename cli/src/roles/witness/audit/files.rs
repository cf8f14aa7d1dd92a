//! The voter's private list of files to audit with.

use rand::seq::SliceRandom;
use std::{fs, io::Read, path::Path};
use tollfree_bandwidth::fetch::parse_url;
use tollfree_client::{error::io_cause, exits::Ports, Error, Kind, Result};

/// The longest list, in bytes.
const MAX_LENGTH: u64 = 16 << 20;

/// One URL of the list.
pub struct File {
	pub url: String,
	/// Its line, by which messages name it, so that a log gives no URL away.
	pub line: usize,
	port: u16,
}

pub struct Files(Vec<File>);

impl Files {
	/// Reads one URL a line. Empty lines and those that start with `#` are skipped.
	pub fn read(path: &Path) -> Result<Self> {
		let bad = |why: String| Error::new(Kind::Usage, format!("{} {why}.", path.display()));
		let mut bytes = Vec::new();
		fs::File::open(path)
			.and_then(|file| file.take(MAX_LENGTH + 1).read_to_end(&mut bytes))
			.map_err(|error| {
				bad(format!("cannot be read ({}); check --audit", io_cause(&error)))
			})?;
		if bytes.len() as u64 > MAX_LENGTH {
			return Err(bad("is longer than 16 MiB; give --audit a list of URLs".into()));
		}
		// A byte-order mark overrides the encoding, so UTF-16 is read too.
		let (text, _, _) = encoding_rs::UTF_8.decode(&bytes);

		let mut files = Vec::new();
		let text = text.replace("\r\n", "\n");
		for (line, url) in (1..).zip(text.split(['\n', '\r']).map(str::trim)) {
			if url.is_empty() || url.starts_with('#') {
				continue;
			}
			let unfit =
				|why| bad(format!("has no usable URL on line {line} ({why}); mend that line"));
			if url.contains(char::is_whitespace) {
				return Err(unfit("it holds a space, and a line takes one URL".into()));
			}
			let parsed = parse_url(url).map_err(|error| unfit(error.to_string()))?;
			let port = parsed.port_or_known_default().unwrap_or_default();
			files.push(File { url: url.into(), line, port });
		}
		match files.is_empty() {
			true => Err(bad("lists no URL; write one on each line".into())),
			false => Ok(Self(files)),
		}
	}

	/// Up to `most` files on one of `ports`, at random. The round's secret has no part in this,
	/// since it becomes public.
	pub fn choose(&self, ports: &Ports, most: usize) -> Vec<&File> {
		let mut served: Vec<_> = self.0.iter().filter(|file| ports.serves(file.port)).collect();
		served.partial_shuffle(&mut rand::thread_rng(), most).0.to_vec()
	}
}
