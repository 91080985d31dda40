//! The one error type of all the crates.

/// Why a computation gave no result. The messages are written for the end user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// The data or an argument cannot be used. The text names the cause and the remedy.
    #[error("{0}")]
    Input(String),
    /// The caller asked for a stop, through [`crate::Runtime::interrupted`].
    #[error("interrupted")]
    Interrupted,
}

/// The result of a computation that can fail with an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error::Input`] from the enclosing function unless the condition holds.
///
/// The arguments after the condition are those of `format!`, and make the message.
#[macro_export]
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Input(format!($($message)+)));
        }
    };
}
