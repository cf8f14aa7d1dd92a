//! What the tunnel asks of a socket.

use tokio::io::{AsyncRead, AsyncWrite};

/// A byte stream in both directions.
///
/// The tunnel shuts down the writing half when it has delivered everything. Dropping the stream
/// without that means that it was cut.
pub trait Io: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Io for T {}
