//! A JSON tree on a bump arena.
