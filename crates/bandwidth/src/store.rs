//! What a witness keeps between its commitment and its proof.
//!
//! | File | Holds |
//! |---|---|
//! | `format` | [`FORMAT`], as text. It is locked while the store is open. |
//! | `N.body` | The body of check N. |
//! | `N.seat` | The request, the salt and the [`Tops`] in SCALE, after the hash of those. |
//! | `N.sign` | The code of the reply's [`Sign`] of change, or `still`. Written before `N.seat`. |
//!
//! A seat file is written last and carries its own hash, so one that reads back at all describes a
//! whole download. Nothing is synced: what a killed process wrote is still in the system's cache,
//! and what a power cut damages fails [`Store::prove`], which never returns a false proof. The
//! origin's files do not change, so the cure is to download again.

use crate::{
	fetch::{Download, FetchError, Fetcher},
	hashing::{content_leaves, seat_leaves, Hasher, Tops, SEGMENT_CHUNKS, SEGMENT_SIZE},
	stillness::Sign,
};
use codec::{Decode, DecodeAll, Encode};
use pallet_bandwidth_reputation::format::{
	content::{self, Commitment, Content, CHUNK_SIZE, MAX_LENGTH},
	hash, merkle,
	proof::{self, Opening, Path as MerklePath, Proof},
	request::Request,
	CheckId, Digest,
};
use pallet_bandwidth_reputation::rules::quorum::OVERRUN;
use std::{
	collections::BTreeSet,
	fs::{self, File, TryLockError},
	io::{self, Read, Seek, SeekFrom, Write},
	path::PathBuf,
	time::{Duration, SystemTime},
};

/// The layout that this version reads and writes.
pub const FORMAT: u32 = 1;

const BODY: &str = "body";
const SEAT: &str = "seat";
const SIGN: &str = "sign";

const STILL: &str = "still";

/// Why a store cannot be opened.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
	/// Another process has it open.
	#[error("another witness with this key is using it")]
	Locked,
	/// It has another layout. Nothing in it was touched.
	#[error("it is not in format {FORMAT}, the one that this version reads")]
	Format,
	/// The file system refused.
	#[error("{}", .0.kind())]
	Io(#[from] io::Error),
}

/// Why a witness has nothing to commit to.
#[derive(Debug, thiserror::Error)]
pub enum DownloadError {
	/// The fetch failed.
	#[error(transparent)]
	Fetch(#[from] FetchError),
	/// The origin sent an error page, which says nothing about the file.
	#[error("the origin answered with status {0}")]
	Status(u16),
	/// The body could not be saved.
	#[error("the body could not be saved ({})", .0.kind())]
	Io(#[from] io::Error),
}

impl DownloadError {
	/// Every [`code`](Self::code).
	pub fn codes() -> impl Iterator<Item = &'static str> {
		FetchError::CODES.into_iter().chain(["status", "disk"])
	}

	/// The failure's stable name.
	pub fn code(&self) -> &'static str {
		match self {
			Self::Fetch(error) => error.code(),
			Self::Status(_) => "status",
			Self::Io(_) => "disk",
		}
	}

	/// Whether the origin answered, with nothing that could be a receipt's body. Any other failure
	/// may be the witness's own.
	pub fn disputes(&self) -> bool {
		use FetchError::*;
		match self {
			Self::Status(_) => true,
			Self::Fetch(Redirect(_) | Compressed | Unframed | RangeIgnored | WrongRange) => true,
			Self::Fetch(TooLarge(_)) => true,
			Self::Fetch(BadUrl(_) | PrivateAddress | Unresolved(_) | Connection(_)) => false,
			Self::Fetch(ShortBody(_) | Stalled(_) | TooSlow(_)) | Self::Io(_) => false,
		}
	}
}

/// One witness's task in one check.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Seat {
	/// The check.
	pub check: CheckId,
	/// What to fetch.
	pub request: Request,
	/// The seat's [`seat_salt`](content::seat_salt).
	pub salt: Digest,
}

/// What a check's receipts say, which a download is held against.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Claims {
	/// Their bodies.
	pub bodies: Vec<Content>,
	/// When the oldest was signed, or any earlier time.
	pub signed: SystemTime,
}

/// What a witness has downloaded.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Finding {
	/// The commitment to the body, or to as much of it as the claims need.
	pub commitment: Commitment,
	/// Why a difference from the claims may be the origin's doing.
	pub sign: Option<Sign>,
}

#[derive(Decode, Encode)]
struct Record {
	request: Request,
	salt: Digest,
	tops: Tops,
}

impl Record {
	fn commitment(&self) -> Commitment {
		Commitment { content: self.tops.content(), seat_root: self.tops.seat_root() }
	}
}

/// The downloads of one witness on one chain.
#[derive(Debug)]
pub struct Store {
	folder: PathBuf,
	_lock: File,
}

impl Store {
	/// Opens the store in `folder`, creating it if need be.
	pub fn open(folder: impl Into<PathBuf>) -> Result<Self, OpenError> {
		let folder = folder.into();
		fs::create_dir_all(&folder)?;
		let mut marker =
			File::options().read(true).append(true).create(true).open(folder.join("format"))?;
		marker.try_lock().map_err(|error| match error {
			TryLockError::WouldBlock => OpenError::Locked,
			TryLockError::Error(error) => OpenError::Io(error),
		})?;
		let mut found = Vec::new();
		marker.read_to_end(&mut found)?;
		if found.is_empty() {
			marker.write_all(format!("{FORMAT}\n").as_bytes())?;
			marker.sync_all()?;
		} else if found.trim_ascii() != FORMAT.to_string().as_bytes() {
			return Err(OpenError::Format);
		}
		Ok(Self { folder, _lock: marker })
	}

	/// Downloads and hashes the seat's resource, in place of whatever was kept for its check.
	pub async fn download(
		&self,
		fetcher: &Fetcher,
		seat: &Seat,
	) -> Result<Commitment, DownloadError> {
		let download = self.request(fetcher, seat).await?;
		let record = self.save(download, seat, u64::MAX).await?;
		self.keep(seat, &record)
	}

	/// Like [`Self::download`], but stops [`OVERRUN`] bytes after the longest claim, and looks for
	/// signs of change.
	pub async fn examine(
		&self,
		fetcher: &Fetcher,
		seat: &Seat,
		claims: &Claims,
	) -> Result<Finding, DownloadError> {
		let download = self.request(fetcher, seat).await?;
		let head = download.head();
		let age = head.received.duration_since(claims.signed).unwrap_or(Duration::ZERO);
		let (mut sign, has_length) = (head.sign(age), head.has_length());

		let longest = claims.bodies.iter().map(|body| body.length).max().unwrap_or(0);
		let record = self.save(download, seat, longest.saturating_add(OVERRUN)).await?;
		for claim in claims.bodies.iter().filter(|claim| claim.length < record.tops.length) {
			if sign.is_none() && !has_length && self.start_of(seat, claim.length).await? == *claim {
				sign = Some(Sign::Cut);
			}
		}
		fs::write(self.path(seat.check, SIGN), sign.map_or(STILL, Sign::code))?;
		Ok(Finding { commitment: self.keep(seat, &record)?, sign })
	}

	/// Downloads again the body behind a commitment that is on the chain. That may be the start of a
	/// resource, so no more is read.
	pub async fn restore(
		&self,
		fetcher: &Fetcher,
		seat: &Seat,
		length: u64,
	) -> Result<Commitment, DownloadError> {
		let download = self.request(fetcher, seat).await?;
		let record = self.save(download, seat, length).await?;
		self.keep(seat, &record)
	}

	/// What [`Self::examine`] found for this seat, if that is kept.
	pub fn finding(&self, seat: &Seat) -> Option<Finding> {
		let sign = match &fs::read_to_string(self.path(seat.check, SIGN)).ok()?[..] {
			STILL => None,
			code => Some(Sign::from_code(code)?),
		};
		Some(Finding { commitment: self.commitment(seat)?, sign })
	}

	async fn request(&self, fetcher: &Fetcher, seat: &Seat) -> Result<Download, DownloadError> {
		let url = String::from_utf8_lossy(&seat.request.url);
		let range = seat.request.range.map(|range| range.first..=range.last);
		let download = fetcher.at_most(MAX_LENGTH).get(&url, range).await?;
		match download.status() {
			200 | 206 => Ok(download),
			status => Err(DownloadError::Status(status)),
		}
	}

	/// Hashes and writes at most `most` bytes of the body.
	async fn save(
		&self,
		mut download: Download,
		seat: &Seat,
		most: u64,
	) -> Result<Record, DownloadError> {
		let Seat { check, request, salt } = seat.clone();
		// A new file, because the threads of an abandoned download may still write to the old one.
		self.forget(check)?;
		let body = File::create_new(self.path(check, BODY))?;
		let mut hasher = Hasher::default().for_seat(salt).saving_to(body);
		let mut left = most;
		while left > 0 {
			let Some(mut piece) = download.piece().await? else { break };
			piece.truncate(usize::try_from(left).unwrap_or(usize::MAX));
			left -= piece.len() as u64;
			hasher.update(&piece).await?;
		}
		Ok(Record { request, salt, tops: hasher.finish().await? })
	}

	fn keep(&self, seat: &Seat, record: &Record) -> Result<Commitment, DownloadError> {
		let bytes = record.encode();
		fs::write(self.path(seat.check, SEAT), [&hash(&bytes)[..], &bytes].concat())?;
		Ok(record.commitment())
	}

	/// The content of the first `length` bytes of the body that was just saved.
	async fn start_of(&self, seat: &Seat, length: u64) -> io::Result<Content> {
		let mut body = File::open(self.path(seat.check, BODY))?.take(length);
		let (mut hasher, mut piece) = (Hasher::default(), vec![0; SEGMENT_SIZE]);
		loop {
			match body.read(&mut piece)? {
				0 => return Ok(hasher.finish().await?.content()),
				count => hasher.update(&piece[..count]).await?,
			}
		}
	}

	/// The commitment to a finished download for this seat, if one is kept.
	pub fn commitment(&self, seat: &Seat) -> Option<Commitment> {
		self.record(seat).map(|record| record.commitment())
	}

	/// Opens `chunks` of the kept body. `None` unless the proof holds under `commitment`.
	pub fn prove(&self, seat: &Seat, commitment: &Commitment, chunks: &[u64]) -> Option<Proof> {
		let record = self.record(seat)?;
		let body = File::open(self.path(seat.check, BODY)).ok()?;
		let openings: Vec<_> =
			chunks.iter().map(|chunk| open(&body, &record, *chunk)).collect::<Option<_>>()?;
		let proof = Proof::try_from(openings).ok()?;
		proof::verify(&proof, commitment, &seat.salt, chunks).then_some(proof)
	}

	/// The checks for which anything is kept, unfinished downloads included.
	pub fn checks(&self) -> io::Result<BTreeSet<CheckId>> {
		let mut checks = BTreeSet::new();
		for entry in fs::read_dir(&self.folder)? {
			let name = entry?.file_name();
			if let Some((check, BODY | SEAT | SIGN)) =
				name.to_str().and_then(|name| name.split_once('.'))
			{
				checks.extend(check.parse::<CheckId>().ok());
			}
		}
		Ok(checks)
	}

	/// Deletes what is kept for `check`.
	pub fn forget(&self, check: CheckId) -> io::Result<()> {
		[SEAT, SIGN, BODY].into_iter().try_for_each(|kind| {
			match fs::remove_file(self.path(check, kind)) {
				Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
				outcome => outcome,
			}
		})
	}

	fn record(&self, seat: &Seat) -> Option<Record> {
		let bytes = fs::read(self.path(seat.check, SEAT)).ok()?;
		let (digest, mut bytes) = bytes.split_first_chunk()?;
		if *digest != hash(bytes) {
			return None;
		}
		let record = Record::decode_all(&mut bytes).ok()?;
		(record.request == seat.request && record.salt == seat.salt).then_some(record)
	}

	fn path(&self, check: CheckId, kind: &str) -> PathBuf {
		self.folder.join(format!("{check}.{kind}"))
	}
}

/// Opens one chunk. Only the segment around it is read and hashed again.
fn open(mut body: &File, record: &Record, chunk: u64) -> Option<Opening> {
	let index = usize::try_from(chunk).ok()?;
	let (segment, position) = (index / SEGMENT_CHUNKS, index % SEGMENT_CHUNKS);
	let first_chunk = chunk - position as u64;
	let mut bytes = Vec::with_capacity(SEGMENT_SIZE);
	body.seek(SeekFrom::Start(first_chunk.checked_mul(CHUNK_SIZE as u64)?)).ok()?;
	body.take(SEGMENT_SIZE as u64).read_to_end(&mut bytes).ok()?;

	let path = |leaves: Vec<Digest>, tops: &[Digest]| -> Option<MerklePath> {
		[merkle::path(&leaves, position)?, merkle::path(tops, segment)?].concat().try_into().ok()
	};
	let chunk = content::chunks(&bytes).nth(position)?.to_vec();
	Some(Opening {
		chunk: chunk.try_into().ok()?,
		content_path: path(content_leaves(&bytes), &record.tops.content)?,
		seat_path: path(seat_leaves(&bytes, &record.salt, first_chunk), &record.tops.seat)?,
	})
}
