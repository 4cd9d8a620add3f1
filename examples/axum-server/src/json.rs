//! An extractor and a response to use in place of `axum::Json`. Copy this file, and change the import.

use std::ops::{Deref, DerefMut};

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{FromRequest, OptionalFromRequest, Request};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use bumpjson::{Category, ErrorKind};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The body of a request or a reply, as a type of yours.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Json<T>(pub T);

/// Why a request was refused. As a response, it has the status that `axum::Json` would give.
#[derive(Debug)]
pub enum JsonRejection {
    MissingJsonContentType,
    Body(BytesRejection),
    Json(bumpjson::Error),
}

/// `application/json`, or `application/anything+json`, with any parameters.
fn is_json(content_type: &HeaderValue) -> bool {
    let name = content_type.to_str().unwrap_or_default().split(';').next().unwrap_or_default();
    name.trim().split_once('/').is_some_and(|(kind, subtype)| {
        let suffix = subtype.rsplit('+').next().unwrap_or_default();
        kind.eq_ignore_ascii_case("application") && suffix.eq_ignore_ascii_case("json")
    })
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Json<T> {
    type Rejection = JsonRejection;

    async fn from_request(request: Request, state: &S) -> Result<Self, JsonRejection> {
        if !request.headers().get(header::CONTENT_TYPE).is_some_and(is_json) {
            return Err(JsonRejection::MissingJsonContentType);
        }
        let body = Bytes::from_request(request, state).await.map_err(JsonRejection::Body)?;
        bumpjson::from_slice(&body).map(Self).map_err(JsonRejection::Json)
    }
}

/// `None` for a request with no content type.
impl<T: DeserializeOwned, S: Send + Sync> OptionalFromRequest<S> for Json<T> {
    type Rejection = JsonRejection;

    async fn from_request(request: Request, state: &S) -> Result<Option<Self>, JsonRejection> {
        if !request.headers().contains_key(header::CONTENT_TYPE) {
            return Ok(None);
        }
        <Self as FromRequest<S>>::from_request(request, state).await.map(Some)
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        let content_type = [(header::CONTENT_TYPE, HeaderValue::from_static("application/json"))];
        // serde_json writes NaN and the infinities as `null`.
        match bumpjson::Printer::compact().non_finite(bumpjson::NonFinite::Null).serialize(&self.0)
        {
            Ok(body) => (content_type, body).into_response(),
            Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
        }
    }
}

impl IntoResponse for JsonRejection {
    fn into_response(self) -> Response {
        match self {
            Self::MissingJsonContentType => {
                let message = "expected a request with `Content-Type: application/json`";
                (StatusCode::UNSUPPORTED_MEDIA_TYPE, message).into_response()
            }
            Self::Body(rejection) => rejection.into_response(),
            Self::Json(error) => {
                let status = match error.classify() {
                    Category::Data => StatusCode::UNPROCESSABLE_ENTITY,
                    _ if error.kind() == ErrorKind::OutOfMemory => StatusCode::SERVICE_UNAVAILABLE,
                    _ => StatusCode::BAD_REQUEST,
                };
                (status, error.to_string()).into_response()
            }
        }
    }
}

impl<T> From<T> for Json<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Json<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
