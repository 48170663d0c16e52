//! The gzip format (RFC 1951 and 1952).
