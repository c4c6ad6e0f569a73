//! Keeps users' text from becoming markup.

/// Text in which nothing is markup, even inside an attribute.
pub fn escape(text: &str) -> String {
    let pairs = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    pairs.iter().fold(text.to_owned(), |text, (sign, entity)| text.replace(*sign, entity))
}
