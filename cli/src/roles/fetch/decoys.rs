//! Files whose bytes the client knows, and when to ask for them.

use rand::{seq::SliceRandom, Rng};
use sp_core::H256;
use std::{io, path::Path, time::Duration};
use tokio::{fs, io::AsyncReadExt};
use tollfree_bandwidth::{
	format::{content::Content, request::Request},
	hashing::{Hasher, SEGMENT_SIZE},
};
use tollfree_client::{error::io_cause, Error, Kind, Result};

/// The most decoys per download, on average.
const MAX_RATE: f64 = 100.0;

/// The longest pause before a request, decoy or not.
const MAX_PAUSE: Duration = Duration::from_millis(250);

/// The most bytes in a list.
const MAX_LIST: u64 = 1 << 20;

pub struct Decoy {
	pub url: String,
	pub expected: Content,
}

#[derive(Default)]
pub struct Decoys {
	known: Vec<Decoy>,
	rate: f64,
}

impl Decoys {
	/// Reads a list, and hashes the local copies that it names.
	pub async fn read(list: &Path, rate: f64) -> Result<Self> {
		let bad = |why: String| {
			let message = format!("The decoy list {} {why}; correct it.", list.display());
			Error::new(Kind::Usage, message)
		};
		let text = read_list(list).await;
		let text = text.map_err(|error| bad(format!("cannot be read ({})", io_cause(&error))))?;
		let folder = list.parent().unwrap_or(Path::new("."));
		let mut known = Vec::new();
		for (line, number) in text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..) {
			if !line.is_empty() && !line.starts_with('#') {
				let decoy = parse_line(line, folder).await;
				known.push(decoy.map_err(|why| bad(format!("is wrong in line {number}: {why}")))?);
			}
		}
		if known.is_empty() {
			return Err(bad("names no file".into()));
		}
		Ok(Self { known, rate })
	}

	pub fn urls(&self) -> impl Iterator<Item = &str> {
		self.known.iter().map(|decoy| decoy.url.as_str())
	}

	/// The requests of one download, each with the pause before it. `None` is the real one, whose
	/// place and pause are drawn like a decoy's. No decoy repeats before all have had a turn.
	pub fn schedule(&self) -> Vec<(Duration, Option<&Decoy>)> {
		if self.known.is_empty() {
			return vec![(Duration::ZERO, None)];
		}
		let rng = &mut rand::thread_rng();
		let count = self.rate as usize + usize::from(rng.gen_bool(self.rate.fract()));
		let mut known: Vec<_> = self.known.iter().collect();
		known.shuffle(rng);
		let mut requests: Vec<_> = known.into_iter().cycle().take(count).map(Some).collect();
		requests.insert(rng.gen_range(0..=count), None);
		requests.into_iter().map(|it| (rng.gen_range(Duration::ZERO..MAX_PAUSE), it)).collect()
	}
}

pub fn parse_rate(text: &str) -> Result<f64, String> {
	let rate = text.parse().ok().filter(|rate| (0.0..=MAX_RATE).contains(rate));
	rate.ok_or_else(|| format!("write a number from 0 to {MAX_RATE}"))
}

async fn read_list(path: &Path) -> io::Result<String> {
	let mut text = String::new();
	fs::File::open(path).await?.take(MAX_LIST + 1).read_to_string(&mut text).await?;
	if text.len() as u64 > MAX_LIST {
		return Err(io::Error::other("it is larger than 1 MiB"));
	}
	Ok(text)
}

async fn parse_line(line: &str, folder: &Path) -> Result<Decoy, String> {
	let (url, rest) = line
		.split_once(char::is_whitespace)
		.ok_or("the URL needs a local copy after it, or a length and a root")?;
	Request::new(url, None).and_then(|it| it.origin()).map_err(|error| error.to_string())?;
	let expected = match rest.split_whitespace().collect::<Vec<_>>()[..] {
		[length, root] if root.starts_with("0x") => Content {
			length: length.parse().map_err(|_| "the length is not a number")?,
			root: root.parse::<H256>().map_err(|_| "the root is not 0x and 64 hex digits")?.0,
		},
		_ => {
			let copy = folder.join(rest.trim());
			let unreadable =
				|error| format!("cannot read {} ({})", copy.display(), io_cause(&error));
			hash_file(&copy).await.map_err(unreadable)?
		},
	};
	Ok(Decoy { url: url.into(), expected })
}

async fn hash_file(path: &Path) -> io::Result<Content> {
	if !fs::metadata(path).await?.is_file() {
		return Err(io::Error::other("it is not a regular file"));
	}
	let (mut file, mut hasher) = (fs::File::open(path).await?, Hasher::default());
	let mut buffer = vec![0; SEGMENT_SIZE];
	loop {
		match file.read(&mut buffer).await? {
			0 => return Ok(hasher.finish().await?.content()),
			count => hasher.update(&buffer[..count]).await?,
		}
	}
}
