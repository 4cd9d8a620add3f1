//! The types that the inputs are read into and written from. A full type has every member of its file;
//! a partial one has the few that a program might want.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

macro_rules! structs {
    ($($(#[$outer:meta])* $name:ident$(<$generic:tt>)? { $($fields:tt)* })*) => {$(
        #[derive(Serialize, Deserialize)]
        $(#[$outer])*
        pub struct $name$(<$generic>)? { $($fields)* }
    )*};
}

/// A string that is borrowed unless it has escapes.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Str<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Debug,
    Info,
    Warn,
    Error,
}

// The generated shapes.
structs! {
    Record<S> {
        pub id: u64, pub name: S, pub url: S, pub created_at: S, pub active: bool, pub quantity: u32,
        pub price: f64, pub note: Option<S>,
    }
    Message<'a> {
        id: u64,
        #[serde(rename = "тема")] subject: &'a str,
        #[serde(rename = "本文")] body: &'a str,
    }
    /// Some entries also have a `context`, which is skipped.
    LogEntry<'a> { seq: u64, time: &'a str, level: Level, message: &'a str, request: Option<Request<'a>> }
    Request<'a> { url: &'a str, status: u16, elapsed_ms: f64, cached: bool }
    /// About 100 bytes.
    Reply<'a> { pub id: u64, pub name: &'a str, pub created_at: &'a str, pub active: bool, pub quantity: u32 }
}

// twitter.json, with `String` fields in full and borrowed ones in part.
structs! {
    Twitter { statuses: Vec<Status>, search_metadata: Search }
    Search {
        completed_in: f64, max_id: u64, max_id_str: String, next_results: String, query: String,
        refresh_url: String, count: u32, since_id: u64, since_id_str: String,
    }
    Status {
        metadata: Metadata, created_at: String, id: u64, id_str: String, text: String, source: String,
        truncated: bool, in_reply_to_status_id: Option<u64>, in_reply_to_status_id_str: Option<String>,
        in_reply_to_user_id: Option<u64>, in_reply_to_user_id_str: Option<String>,
        in_reply_to_screen_name: Option<String>, user: User, geo: (), coordinates: (), place: (),
        contributors: (), retweeted_status: Option<Box<Status>>, retweet_count: u32, favorite_count: u32,
        entities: Entities, favorited: bool, retweeted: bool, possibly_sensitive: Option<bool>, lang: String,
    }
    Metadata { result_type: String, iso_language_code: String }
    User {
        id: u64, id_str: String, name: String, screen_name: String, location: String, description: String,
        url: Option<String>, entities: UserEntities, protected: bool, followers_count: u32,
        friends_count: u32, listed_count: u32, created_at: String, favourites_count: u32,
        utc_offset: Option<i32>, time_zone: Option<String>, geo_enabled: bool, verified: bool,
        statuses_count: u32, lang: String, contributors_enabled: bool, is_translator: bool,
        is_translation_enabled: bool, profile_background_color: String,
        profile_background_image_url: String, profile_background_image_url_https: String,
        profile_background_tile: bool, profile_image_url: String, profile_image_url_https: String,
        profile_banner_url: Option<String>, profile_link_color: String,
        profile_sidebar_border_color: String, profile_sidebar_fill_color: String, profile_text_color: String,
        profile_use_background_image: bool, default_profile: bool, default_profile_image: bool,
        following: bool, follow_request_sent: bool, notifications: bool,
    }
    UserEntities { url: Option<Urls>, description: Urls }
    Urls { urls: Vec<Url> }
    Url { url: String, expanded_url: String, display_url: String, indices: (u32, u32) }
    Entities {
        hashtags: Vec<Hashtag>, symbols: Vec<Hashtag>, urls: Vec<Url>, user_mentions: Vec<Mention>,
        media: Option<Vec<Media>>,
    }
    Hashtag { text: String, indices: (u32, u32) }
    Mention { screen_name: String, name: String, id: u64, id_str: String, indices: (u32, u32) }
    Media {
        id: u64, id_str: String, indices: (u32, u32), media_url: String, media_url_https: String, url: String,
        display_url: String, expanded_url: String, r#type: String, sizes: Sizes,
        source_status_id: Option<u64>, source_status_id_str: Option<String>,
    }
    Sizes { medium: Size, small: Size, thumb: Size, large: Size }
    Size { w: u32, h: u32, resize: String }

    PartialTwitter<'a> { #[serde(borrow)] statuses: Vec<PartialStatus<'a>> }
    PartialStatus<'a> {
        created_at: &'a str, id: u64, #[serde(borrow)] text: Str<'a>, in_reply_to_status_id: Option<u64>,
        user: PartialUser<'a>, retweet_count: u32, favorite_count: u32,
    }
    PartialUser<'a> { id: u64, screen_name: &'a str }
}

type Names = BTreeMap<String, String>;

// citm_catalog.json.
structs! {
    #[serde(rename_all = "camelCase")]
    Citm {
        area_names: Names, audience_sub_category_names: Names, block_names: Names,
        events: BTreeMap<u32, Event>, performances: Vec<Performance>, seat_category_names: Names,
        sub_topic_names: Names, subject_names: Names, topic_names: Names,
        topic_sub_topics: BTreeMap<u32, Vec<u32>>, venue_names: Names,
    }
    #[serde(rename_all = "camelCase")]
    Event {
        description: (), id: u32, logo: Option<String>, name: String, sub_topic_ids: Vec<u32>,
        subject_code: (), subtitle: (), topic_ids: Vec<u32>,
    }
    #[serde(rename_all = "camelCase")]
    Performance {
        event_id: u32, id: u32, logo: Option<String>, name: (), prices: Vec<Price>,
        seat_categories: Vec<SeatCategory>, seat_map_image: (), start: u64, venue_code: String,
    }
    #[serde(rename_all = "camelCase")]
    Price { amount: u32, audience_sub_category_id: u32, seat_category_id: u32 }
    #[serde(rename_all = "camelCase")]
    SeatCategory { areas: Vec<Area>, seat_category_id: u32 }
    #[serde(rename_all = "camelCase")]
    Area { area_id: u32, block_ids: Vec<u32> }

    PartialCitm<'a> { #[serde(borrow)] performances: Vec<PartialPerformance<'a>> }
    #[serde(rename_all = "camelCase")]
    PartialPerformance<'a> { id: u32, prices: Vec<PartialPrice>, start: u64, venue_code: &'a str }
    PartialPrice { amount: u32 }
}

// canada.json.
structs! {
    Canada { r#type: String, features: Vec<Feature> }
    Feature { r#type: String, properties: Names, geometry: Geometry }
    Geometry { r#type: String, coordinates: Vec<Vec<(f64, f64)>> }

    PartialCanada<'a> { r#type: &'a str, features: Vec<PartialFeature> }
    PartialFeature { properties: Names }
}
