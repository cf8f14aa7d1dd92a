//! Taking a mutex.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Takes the lock even if a task panicked with it, so that one connection cannot end the others.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
	mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
