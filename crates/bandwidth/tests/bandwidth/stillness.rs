//! The rule for a resource that stood still, on replies that Debian 12's nginx and Apache sent, and
//! on the forms that RFC 9110 and RFC 9111 allow.

use reqwest::header::{HeaderMap, HeaderName};
use std::time::{Duration, SystemTime};
use tollfree_bandwidth::stillness::{Reply, Sign, Sign::*, SETTLING_TIME};

const DATE: &str = "Thu, 24 Dec 2026 12:00:00 GMT";
const OLD: &str = "Last-Modified: Thu, 02 Jan 2020 03:04:05 GMT";

fn noon() -> SystemTime {
	httpdate::parse_http_date(DATE).unwrap()
}

fn sign_of(path: &str, status: u16, lines: &[&str], receipt_age: Duration) -> Option<Sign> {
	let mut headers = HeaderMap::new();
	for (name, value) in lines.iter().filter_map(|line| line.split_once(':')) {
		headers.append(name.parse::<HeaderName>().unwrap(), value.trim().parse().unwrap());
	}
	Reply { path, status, headers: &headers, received: noon() }.sign(receipt_age)
}

/// The sign of a reply that has a length and these headers.
fn sized(lines: &[&str]) -> Option<Sign> {
	sign_of("/file", 200, &[&["Content-Length: 5"], lines].concat(), Duration::ZERO)
}

fn recorded(name: &str) -> Option<Sign> {
	let path = format!("{}/tests/replies/{name}.txt", env!("CARGO_MANIFEST_DIR"));
	let text = std::fs::read_to_string(path).unwrap();
	let lines: Vec<_> = text.lines().collect();
	let status = lines[0].split(' ').nth(1).unwrap().parse().unwrap();
	// A path that gives nothing away, so that the head has to.
	sign_of("/name", status, &lines[1..], Duration::from_secs(600))
}

#[test]
fn static_files_of_real_servers_stand_still() {
	for server in ["nginx", "apache"] {
		for name in ["static", "range", "html", "expires", "gzip-vary"] {
			assert_eq!(recorded(&format!("{server}-{name}")), None, "{server} {name}");
		}
	}
}

#[test]
fn what_real_servers_generate_does_not() {
	for (name, sign) in [
		("nginx-fresh", Modified),
		("apache-fresh", Modified),
		("nginx-listing", Generated),
		("apache-listing", Generated),
		("nginx-missing", Status),
		("apache-missing", Status),
		("nginx-proxied", Unmeasured),
		("nginx-ssi", Generated),
		("apache-status", Generated),
		("apache-negotiated", Varies),
	] {
		assert_eq!(recorded(name), Some(sign), "{name}");
	}
}

#[test]
fn cache_directives_are_read_as_a_list_with_quoted_arguments() {
	for (value, sign) in [
		("no-store", Some(NoStore)),
		("max-age=0 ,\tNO-STORE", Some(NoStore)),
		(",,Private", Some(Private)),
		(r#"private="Set-Cookie, X""#, Some(Private)),
		(r#"note="a\"", private"#, Some(Private)),
		(r#"no-cache="private, no-store""#, None),
		(r#"note="a\", no-store, b""#, None),
		("no-store-later, x=private", None),
		// These ask for revalidation, and say nothing of a change.
		("no-cache, max-age=0, must-revalidate", None),
		("public, max-age=60, immutable", None),
	] {
		assert_eq!(sized(&[OLD, &format!("Cache-Control: {value}")]), sign, "{value}");
	}
	assert_eq!(sized(&["Cache-Control: public", "Cache-Control: private"]), Some(Private));
}

#[test]
fn a_reply_that_is_never_fresh_needs_a_validator() {
	for line in ["Cache-Control: no-cache", "Cache-Control: public, Max-Age=0"] {
		assert_eq!(sized(&[line]), Some(Generated), "{line}");
		assert_eq!(sized(&[line, "ETag: \"a\""]), None, "{line}");
	}
	assert_eq!(sized(&["Cache-Control: max-age=60"]), None);
}

#[test]
fn only_the_encoding_may_vary() {
	for (lines, sign) in [
		(&["Vary: accept-ENCODING"][..], None),
		(&["Vary: , Accept-Encoding,", "Vary:"], None),
		(&["Vary: *"], Some(Varies)),
		(&["Vary: Accept-Encoding, User-Agent"], Some(Varies)),
		(&["Vary: Accept-Encoding", "Vary: Cookie"], Some(Varies)),
	] {
		assert_eq!(sized(lines), sign, "{lines:?}");
	}
}

#[test]
fn a_change_must_lie_well_before_the_receipt_by_the_origins_own_clock() {
	let age = Duration::from_secs(100);
	let changed = |now: SystemTime, ago: Duration| {
		let date = format!("Date: {}", httpdate::fmt_http_date(now));
		let modified = format!("Last-Modified: {}", httpdate::fmt_http_date(now - ago));
		sign_of("/file", 200, &[&date, &modified], age)
	};
	let day = Duration::from_secs(86_400);
	for clock in [noon() - day, noon(), noon() + day] {
		assert_eq!(changed(clock, SETTLING_TIME + age), None);
		assert_eq!(changed(clock, SETTLING_TIME + age - Duration::from_secs(1)), Some(Modified));
	}
}

#[test]
fn all_three_forms_of_a_date_are_read_and_anything_else_is_a_sign() {
	for (date, sign) in [
		("Sun, 06 Nov 1994 08:49:37 GMT", None),
		("Sunday, 06-Nov-94 08:49:37 GMT", None),
		("Sun Nov  6 08:49:37 1994", None),
		("Thu, 24 Dec 2026 11:59:00 GMT", Some(Modified)),
		("Fri, 25 Dec 2026 12:00:00 GMT", Some(Modified)),
		("yesterday", Some(Modified)),
		("", Some(Modified)),
	] {
		assert_eq!(sized(&[&format!("Last-Modified: {date}")]), sign, "{date}");
	}
	assert_eq!(sized(&[OLD, &format!("Last-Modified: {DATE}")]), Some(Modified));
	assert_eq!(sized(&[OLD, "Date: soon"]), None);
}

#[test]
fn html_needs_a_date_and_any_body_a_length_or_a_validator() {
	assert_eq!(sized(&["Content-Type: TEXT/HTML ; charset=utf-8", "ETag: \"a\""]), Some(Generated));
	assert_eq!(sized(&["Content-Type: application/xhtml+xml"]), Some(Generated));
	assert_eq!(sized(&["Content-Type: text/plain; note=text/html"]), None);
	assert_eq!(sized(&["Transfer-Encoding: chunked"]), Some(Unmeasured));
	assert_eq!(sized(&["Transfer-Encoding: chunked", "ETag: W/\"a\""]), None);
	assert_eq!(sized(&["Transfer-Encoding: chunked", OLD]), None);
	assert_eq!(sign_of("/a", 206, &["Content-Range: bytes 0-4/*"], Duration::ZERO), None);
}

#[test]
fn a_directory_is_known_by_its_path() {
	for path in ["", "/", "/pub/", "/pub%2F"] {
		assert_eq!(sign_of(path, 200, &[OLD], Duration::ZERO), Some(Directory), "{path}");
	}
}

#[test]
fn no_other_sign_hides_one_that_only_the_agent_may_see() {
	for personal in ["Set-Cookie: a=b", "Cache-Control: private", "Cache-Control: no-store"] {
		let lines = ["Vary: *", "Content-Type: text/html", "Last-Modified: never", personal];
		let sign = sign_of("/", 200, &lines, Duration::ZERO).unwrap();
		assert!(sign.is_personal() && Sign::from_code(sign.code()) == Some(sign), "{personal}");
	}
}
