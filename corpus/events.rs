//! Seeded webhook events of about 10 kB, like those that a code host sends.
//!
//! Include it beside `generate.rs`. Every event is a compact object that starts with `action` and
//! ends with `repository` and `sender`, so `/repository/full_name`, `/repository/owner/login` and
//! `/sender/login` (strings) and `/sender/id` (an integer) are always there. Most members are in objects
//! of 20 to 90. No object repeats a key, and every host is under `example.com`.

#![allow(dead_code, reason = "each program that includes this file uses a different part of it")]

use std::fmt::Write;

use super::generate::Rng;

/// `count` events of several kinds, in no order. The same arguments give the same text everywhere.
pub fn events(count: usize, seed: u64) -> Vec<String> {
    let mut rng = Rng::new(seed);
    let event = |_| {
        let kind = EVENTS[rng.below(EVENTS.len())];
        let mut writer = Writer { rng: &mut rng, out: String::new() };
        writer.object(&format!("action:word {kind} {ENDING}"));
        writer.out
    };
    (0..count).map(event).collect()
}

// A layout lists members as `key:type`. A key alone is a link to the API. A `?` before the key leaves
// the member out half of the time, one before the type makes it `null` as often, and `[` makes it an
// array of up to three.

const EVENTS: [&str; 7] = [
    "issue:issue ?assignee:user",
    "issue:issue comment:comment",
    "number:count pull_request:pull ?label:label",
    "ref:word before:hash after:hash created:flag forced:flag compare commits:[commit \
     head_commit:commit pusher:author",
    "release:release",
    "workflow_run:run",
    "forkee:repository",
];

const ENDING: &str = "repository:repository ?organization:organization \
    ?installation:installation sender:user";

#[rustfmt::skip]
const LAYOUTS: [(&str, &str); 14] = [
    ("user", "login:name id:id node_id:token avatar_url gravatar_id:empty url html_url \
        followers_url following_url gists_url starred_url subscriptions_url organizations_url \
        repos_url events_url received_events_url type:word user_view_type:word site_admin:flag \
        ?name:?name ?email:?email starred_at:?time"),
    ("repository", "id:id node_id:token name:name full_name:path private:flag owner:user html_url \
        description:?title fork:flag url forks_url keys_url collaborators_url teams_url hooks_url \
        issue_events_url events_url assignees_url branches_url tags_url blobs_url git_tags_url \
        git_refs_url trees_url statuses_url languages_url stargazers_url contributors_url \
        subscribers_url subscription_url commits_url git_commits_url comments_url \
        issue_comment_url contents_url compare_url merges_url archive_url downloads_url issues_url \
        pulls_url milestones_url notifications_url labels_url releases_url deployments_url \
        created_at:time updated_at:time pushed_at:time git_url ssh_url clone_url svn_url \
        homepage:?link size:count stargazers_count:count watchers_count:count language:?word \
        has_issues:flag has_projects:flag has_downloads:flag has_wiki:flag has_pages:flag \
        ?has_discussions:flag forks_count:count mirror_url:?link archived:flag disabled:flag \
        open_issues_count:count license:?license ?allow_forking:flag is_template:flag \
        ?web_commit_signoff_required:flag topics:[word visibility:word forks:count \
        open_issues:count watchers:count default_branch:word ?allow_squash_merge:flag \
        ?allow_merge_commit:flag ?allow_rebase_merge:flag ?delete_branch_on_merge:flag"),
    ("issue", "url repository_url labels_url comments_url events_url html_url id:id node_id:token \
        number:count title:title user:user labels:[label state:word locked:flag assignee:?user \
        milestone:?count comments:count created_at:time updated_at:time closed_at:?time \
        author_association:word active_lock_reason:?word ?draft:flag body:?prose \
        reactions:reactions timeline_url state_reason:?word"),
    ("pull", "url id:id node_id:token html_url diff_url patch_url issue_url number:count \
        state:word locked:flag title:title user:user body:?prose created_at:time updated_at:time \
        closed_at:?time merged_at:?time merge_commit_sha:?hash assignee:?user \
        requested_teams:[name labels:[label milestone:?count draft:flag commits_url \
        review_comments_url review_comment_url comments_url statuses_url head:branch base:branch \
        author_association:word auto_merge:?flag active_lock_reason:?word merged:flag \
        mergeable:?flag rebaseable:?flag mergeable_state:word merged_by:?user comments:count \
        review_comments:count maintainer_can_modify:flag commits:count additions:count \
        deletions:count changed_files:count"),
    ("run", "id:id name:title node_id:token head_branch:name head_sha:hash path:path \
        display_title:title run_number:count event:word status:word conclusion:?word \
        workflow_id:id check_suite_id:id check_suite_node_id:token url html_url \
        pull_requests:[count created_at:time updated_at:time actor:user run_attempt:count \
        run_started_at:time triggering_actor:user jobs_url logs_url check_suite_url artifacts_url \
        cancel_url rerun_url previous_attempt_url:?link workflow_url head_commit:commit"),
    ("release", "url assets_url upload_url html_url id:id author:user node_id:token tag_name:name \
        target_commitish:word name:?title draft:flag immutable:flag prerelease:flag \
        created_at:time updated_at:time published_at:?time assets:[link tarball_url zipball_url \
        body:prose ?reactions:reactions ?mentions_count:count"),
    ("comment", "url html_url issue_url id:id node_id:token user:user created_at:time \
        updated_at:time author_association:word body:prose reactions:reactions"),
    ("commit", "id:hash tree_id:hash distinct:flag message:prose timestamp:time url \
        author:author committer:author added:[path removed:[path modified:[path"),
    ("organization", "login:name id:id node_id:token url repos_url events_url hooks_url \
        issues_url members_url public_members_url avatar_url description:?title"),
    ("reactions", "url total_count:count +1:count -1:count laugh:count hooray:count \
        confused:count heart:count rocket:count eyes:count"),
    ("label", "id:id node_id:token url name:word color:word default:flag description:?title"),
    ("branch", "label:path ref:name sha:hash user:user"),
    ("license", "key:word name:title spdx_id:word url node_id:token"),
    ("author", "name:name email:email ?username:name"),
];

#[rustfmt::skip]
const WORDS: [&str; 24] = [
    "open", "closed", "main", "fix", "parser", "cache", "when", "the", "a", "of", "timeout", "build",
    "release", "public", "widget", "harbor", "retry", "configuration", "test", "is", "missing",
    "update", "docs", "lantern",
];

struct Writer<'r> {
    rng: &'r mut Rng,
    out: String,
}

impl Writer<'_> {
    fn half(&mut self) -> bool {
        self.rng.below(2) == 0
    }

    fn put(&mut self, text: impl std::fmt::Display) {
        write!(self.out, "{text}").expect("a string takes any text");
    }

    fn object(&mut self, layout: &str) {
        let mut before = '{';
        for member in layout.split_whitespace() {
            if member.starts_with('?') && self.half() {
                continue;
            }
            let member = member.trim_start_matches('?');
            let (key, kind) = member.split_once(':').unwrap_or((member, "link"));
            self.put(format_args!("{before}\"{key}\":"));
            self.value(kind);
            before = ',';
        }
        self.put('}');
    }

    fn value(&mut self, kind: &str) {
        if let Some(kind) = kind.strip_prefix('?') {
            return if self.half() { self.put("null") } else { self.value(kind) };
        }
        if let Some(kind) = kind.strip_prefix('[') {
            self.put('[');
            for index in 0..self.rng.below(4) {
                self.put(if index == 0 { "" } else { "," });
                self.value(kind);
            }
            return self.put(']');
        }
        if let Some((_, layout)) = LAYOUTS.iter().find(|layout| layout.0 == kind) {
            return self.object(layout);
        }
        match kind {
            "installation" => self.object("id:id node_id:token"),
            "flag" => {
                let flag = self.half();
                self.put(flag);
            }
            "count" | "id" => {
                let digits = self.rng.below(4) + if kind == "id" { 6 } else { 1 };
                let number = self.rng.below(10usize.pow(digits as u32));
                self.put(number);
            }
            _ => {
                self.put('"');
                self.text(kind);
                self.put('"');
            }
        }
    }

    fn text(&mut self, kind: &str) {
        match kind {
            "empty" => {}
            "word" => self.words(1, 1, ""),
            "name" => self.words(1, 3, "-"),
            "path" => self.words(2, 3, "/"),
            "title" => self.words(3, 9, " "),
            "hash" => self.letters(40, "0123456789abcdef"),
            "token" => self.letters(24, "ABCDEFGHJKMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"),
            "email" => {
                self.words(1, 2, ".");
                self.put("@example.com");
            }
            "link" => {
                self.put("https://api.example.com/repos/");
                self.words(4, 7, "/");
            }
            "time" => {
                let [y, m, d, h, min, s] = [9, 12, 28, 24, 60, 60].map(|n| self.rng.below(n));
                let (y, m, d) = (y + 2016, m + 1, d + 1);
                self.put(format_args!("{y}-{m:02}-{d:02}T{h:02}:{min:02}:{s:02}Z"));
            }
            "prose" => {
                for _ in 0..=self.rng.below(8) {
                    self.words(4, 16, " ");
                    let ends = [". ", ".\\n", ".\\r\\n\\r\\n", ": \\\"no\\\". ", " — "];
                    let end = ends[self.rng.below(ends.len())];
                    self.put(end);
                }
            }
            _ => panic!("a layout names the unknown type {kind}"),
        }
    }

    fn words(&mut self, least: usize, most: usize, between: &str) {
        for index in 0..least + self.rng.below(most - least + 1) {
            let word = WORDS[self.rng.below(WORDS.len())];
            self.put(format_args!("{}{word}", if index == 0 { "" } else { between }));
        }
    }

    fn letters(&mut self, count: usize, alphabet: &str) {
        for _ in 0..count {
            let letter = alphabet.as_bytes()[self.rng.below(alphabet.len())];
            self.put(char::from(letter));
        }
    }
}
