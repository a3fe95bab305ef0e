//! The lie module.

/// What can go wrong in this module.
#[derive(Debug, thiserror::Error)]
pub enum InversionError {}
