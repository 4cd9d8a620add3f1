//! A typed handler, written as it would be for `axum::Json`.

use serde::{Deserialize, Serialize};

// In place of `use axum::Json;`.
use crate::json::Json;

#[derive(Deserialize)]
pub struct Inquiry {
    item: String,
    count: u16,
}

#[derive(Serialize)]
pub struct Quote {
    item: String,
    cents: u32,
}

pub async fn quote(Json(Inquiry { item, count }): Json<Inquiry>) -> Json<Quote> {
    Json(Quote { item, cents: 250 * u32::from(count) })
}
