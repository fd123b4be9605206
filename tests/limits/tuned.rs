//! The tuned routes.
