//! A named text, and positions in it.

use std::sync::{Arc, OnceLock};

/// A range of bytes in a decoded source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

/// A file or a command-line formula. Cheap to clone.
#[derive(Clone)]
pub struct Source(Arc<Inner>);

struct Inner {
    name: String,
    /// Every line ends in a plain line feed.
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source with this text. Lines may end in LF, CRLF or CR.
    pub fn new(name: &str, text: &str) -> Source {
        Source::from_string(name, text.to_owned())
    }

    pub(super) fn from_string(name: &str, mut text: String) -> Source {
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        Source(Arc::new(Inner { name: name.to_owned(), text, line_starts: OnceLock::new() }))
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    #[inline]
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Whether the text, after any comments, starts as a JSON object does and no ISPL file can.
    pub fn is_json(&self) -> bool {
        self.after_comments().starts_with('{')
    }

    /// The text from its first character that is in no comment, of whatever style, and no space.
    pub fn after_comments(&self) -> &str {
        let mut rest = self.text().trim_start();
        while let Some(length) = comment_length(rest) {
            rest = rest[length..].trim_start();
        }
        rest
    }

    /// The text of a span.
    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        self.text().get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start as usize)
    }

    /// The span's first line, cut where the span starts.
    pub fn split_line(&self, span: Span) -> (&str, &str) {
        let start = self.line_starts()[self.line(span) - 1];
        let line = self.text()[start..].lines().next().unwrap_or_default();
        line.split_at(line.floor_char_boundary(span.start as usize - start))
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let later = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}

/// The length of the comment that the text starts with, in any of the common styles.
pub fn comment_length(text: &str) -> Option<usize> {
    let close = match text.as_bytes() {
        [b'/', b'*', ..] => "*/",
        [b'/', b'/', ..] | [b'-', b'-', ..] | [b'#', ..] => "\n",
        _ => return None,
    };
    Some(text.find(close).map_or(text.len(), |at| at + close.len()))
}

impl std::fmt::Debug for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}
