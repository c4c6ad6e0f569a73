//! The tokens of a linear formula, as Spot 2.13 finds them.
//!
//! Quantifiers, coalitions and knowledge, which Spot would refuse, are left as they are, so that a
//! path formula in its spelling can stand under them.

use super::Span;
use super::lexer::{Lexer, continues_name};
use super::token::{Spanned, Token};

/// The tokens of this span, with Spot's operators already told from names.
pub fn tokens(text: &str, span: Span) -> Vec<Spanned> {
    let (mut lexer, mut out) = (Lexer::alone(text, span), Vec::<Spanned>::new());
    let text = &text[..span.end as usize];
    // Inside a coalition or its bound.
    let mut verbatim = false;
    while let Some((start, lexed, mut end)) = lexer.next() {
        let rest = &text[start as usize..];
        let last = out.last().map(|last| last.1);
        let after_operand = out.last().is_some_and(|&last| ends_operand(text, last));
        let mut take_if = |wanted: Token| {
            let next = lexer.clone().next().filter(|next| next.1 == wanted);
            next.inspect(|next| end = next.2).is_some()
        };
        let token = match lexed {
            Token::Greater | Token::CloseAngles | Token::CloseSquare | Token::CloseSquares => {
                verbatim = false;
                lexed
            }
            _ if verbatim => lexed,
            Token::OpenSquare if take_if(Token::CloseSquare) => Token::Globally,
            Token::Open if take_if(Token::Close) => Token::WeakNext,
            Token::Less | Token::OpenAngles | Token::OpenSquares => {
                verbatim = true;
                lexed
            }
            Token::OpenSquare => {
                verbatim =
                    matches!(last, Some(Token::Greater | Token::CloseAngles | Token::CloseSquares));
                lexed
            }
            Token::Slash
                if rest.starts_with("/*")
                    && let Some(length) = rest[2..].find("*/") =>
            {
                lexer.resume_at(start + length as u32 + 4);
                continue;
            }
            // One error is enough, and looking for the end of each later comment would be slow.
            Token::Slash => {
                out.push((start, lexed, end));
                break;
            }
            Token::Unequal if rest.starts_with('<') => Token::Finally,
            Token::Next => Token::WeakNext,
            Token::Iff => Token::SpotIff,
            Token::Caret => Token::Xor,
            Token::Plus => Token::Or,
            Token::Star if !matches!(out[..], [(from, _, to)] if &text[from as usize..to as usize] == "CTL") => {
                Token::And
            }
            Token::Number => constant(&text[start as usize..end as usize]).unwrap_or(lexed),
            // `a=0` is `!a`, and `a=1` is `a`.
            Token::Equal
                if let Some(Token::Name | Token::Quoted) = last
                    && let Some((from, Token::Number, to)) = lexer.clone().next()
                    && let Some(value) = constant(&text[from as usize..to as usize]) =>
            {
                if value == Token::False {
                    let (from, _, to) = out[out.len() - 1];
                    out.insert(out.len() - 1, (from, Token::Not, to));
                }
                lexer.resume_at(to);
                continue;
            }
            _ if rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') => {
                lexer.resume_at(split_word(text, start, after_operand, &mut out));
                continue;
            }
            _ => lexed,
        };
        lexer.resume_at(end);
        out.push((start, token, end));
    }
    out
}

/// Adds the operators that a word starts with and the name that is left, and gives its end.
fn split_word(text: &str, mut start: u32, mut after_operand: bool, out: &mut Vec<Spanned>) -> u32 {
    let rest = text[start as usize..].bytes();
    let end = start + rest.take_while(|&byte| continues_name(byte) || byte == b'.').count() as u32;
    let following = text[end as usize..].trim_start();
    while start < end {
        let word = &text[start as usize..end as usize];
        let (token, length) = match word.as_bytes() {
            _ if let Some(token) = constant(word) => (token, word.len()),
            b"xor" if after_operand => (Token::Xor, 3),
            b"and" | b"or" if after_operand => (Token::of_word(word.as_bytes()), word.len()),
            [b'U', ..] if after_operand => (Token::Until, 1),
            [b'W', ..] if after_operand => (Token::WeakUntil, 1),
            [b'R' | b'V', ..] if after_operand => (Token::Release, 1),
            [b'M', ..] if after_operand => (Token::StrongRelease, 1),
            [_, b'0'..=b'9', ..] | [b'F', b'a', b'l', b's', b'e', ..] => (Token::Name, word.len()),
            b"GK" | b"GCK" if following.starts_with('(') => (Token::Name, word.len()),
            // The agent of a knowledge operator.
            _ if following.starts_with(',') => (Token::Name, word.len()),
            b"X" if following.starts_with("[!]") => {
                let end = (text.len() - following.len() + 3) as u32;
                out.push((start, Token::StrongNext, end));
                return end;
            }
            [b'X', ..] => (Token::WeakNext, 1),
            [b'F', ..] => (Token::Finally, 1),
            [b'G', ..] => (Token::Globally, 1),
            _ => (Token::Name, word.len()),
        };
        out.push((start, token, start + length as u32));
        (start, after_operand) = (start + length as u32, false);
    }
    end
}

fn constant(word: &str) -> Option<Token> {
    if word == "1" || word.eq_ignore_ascii_case("true") {
        Some(Token::True)
    } else {
        (word == "0" || word.eq_ignore_ascii_case("false")).then_some(Token::False)
    }
}

fn ends_operand(text: &str, (start, token, end): Spanned) -> bool {
    use Token::{Close, False, Name, Quoted, True};
    let word = &text[start as usize..end as usize];
    matches!(token, Name | Quoted | True | False | Close) && word != "LTL"
}
