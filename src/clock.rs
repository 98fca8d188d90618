//! The time of assembly, as `%TIME()` and the listing show it.

use std::sync::OnceLock;

use jiff::Timestamp;
use jiff::tz::TimeZone;

/// Reads the clock on first use, since finding the time zone is slow, and then stands still.
pub(crate) struct Clock {
    fixed: Option<i64>,
    text: OnceLock<String>,
}

impl Clock {
    pub(crate) fn new(fixed: Option<i64>) -> Clock {
        Clock { fixed, text: OnceLock::new() }
    }

    /// Twenty characters, such as ` 3-FEB-1995 08:04:09`.
    pub(crate) fn text(&self) -> &str {
        self.text.get_or_init(|| {
            let time = match self.fixed {
                Some(seconds) => {
                    Timestamp::from_second(seconds).unwrap_or(Timestamp::MAX).to_zoned(TimeZone::UTC)
                }
                // That target has no clock.
                None if cfg!(all(target_family = "wasm", target_os = "unknown")) => {
                    Timestamp::UNIX_EPOCH.to_zoned(TimeZone::UTC)
                }
                None => Timestamp::now().to_zoned(TimeZone::system()),
            };
            time.strftime("%e-%b-%Y %H:%M:%S").to_string().to_ascii_uppercase()
        })
    }
}
