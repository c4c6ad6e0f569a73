//! A picture as SVG, with a column for each distance from the start.

use std::collections::VecDeque;
use std::fmt::Write;

use super::escape::escape;
use crate::evidence::Status;
use crate::report::picture::Picture;

/// Lengths in pixels: of a node, of a line of text, and of a character in it.
const RADIUS: f64 = 14.0;
const LINE: f64 = 14.0;
const LETTER: f64 = 6.8;

type Point = (f64, f64);

/// The nodes by their distance from a start. Those that none reaches come first too.
fn columns(picture: &Picture) -> Vec<Vec<usize>> {
    let mut seen: Vec<bool> = picture.nodes.iter().map(|node| node.start).collect();
    let mut queue: VecDeque<_> = (0..seen.len()).filter(|&i| seen[i]).map(|i| (i, 0)).collect();
    let mut columns = vec![Vec::new()];
    while let Some((node, depth)) = queue.pop_front() {
        columns.resize(columns.len().max(depth + 1), Vec::new());
        columns[depth].push(node);
        for &(_, to) in picture.arrows.keys().filter(|(from, _)| *from == node) {
            if !std::mem::replace(&mut seen[to], true) {
                queue.push_back((to, depth + 1));
            }
        }
    }
    columns[0].extend((0..seen.len()).filter(|&i| !seen[i]));
    columns
}

/// The point on the rim of the node at `centre` that faces `aim`.
fn rim(centre: Point, aim: Point) -> Point {
    let (x, y) = (aim.0 - centre.0, aim.1 - centre.1);
    let scale = (RADIUS + 1.0) / x.hypot(y);
    (centre.0 + x * scale, centre.1 + y * scale)
}

/// An arrow's path and its middle. It is `bent` to its left, to miss its reverse and other nodes.
fn curve(from: Point, to: Point, bent: bool) -> (String, Point) {
    if from == to {
        let path = format!("M{:.0} {:.0}c-18 -34 32 -34 14 0", from.0 - 7.0, from.1 - RADIUS + 1.0);
        return (path, (from.0, from.1 - RADIUS - 26.0));
    }
    let (x, y) = (to.0 - from.0, to.1 - from.1);
    let bend = if bent { (0.2 + 14.0 / x.hypot(y)).min(110.0 / x.hypot(y)) } else { 0.0 };
    let middle =
        |share: f64| (from.0 + x / 2.0 + y * bend * share, from.1 + y / 2.0 - x * bend * share);
    let (pull, start, end) = (middle(1.0), rim(from, middle(1.0)), rim(to, middle(1.0)));
    let path = format!(
        "M{:.0} {:.0}Q{:.0} {:.0} {:.0} {:.0}",
        start.0, start.1, pull.0, pull.1, end.0, end.1
    );
    (path, middle(0.5))
}

/// The picture. Unless `labelled`, an arrow shows its labels only when it is pointed at.
pub fn draw(picture: &Picture, labelled: bool) -> String {
    let width = |lines: &[String]| {
        lines.iter().map(|line| line.chars().count()).max().unwrap_or(0) as f64 * LETTER
    };
    let widest = picture.arrows.values().map(|l| width(&l.lines())).fold(0.0, f64::max);
    let gap = if labelled { (widest + 60.0, 130.0) } else { (84.0, 46.0) };
    let mut places = vec![(0.0, 0.0); picture.nodes.len()];
    for (x, column) in columns(picture).iter().enumerate() {
        for (y, &node) in column.iter().enumerate() {
            places[node] = (x as f64 * gap.0, (y as f64 - column.len() as f64 / 2.0) * gap.1);
        }
    }
    let (mut out, mut low, mut high) = (String::new(), (0.0f64, f64::MAX), (0.0f64, f64::MIN));
    let mut include = |(x, y): Point, (wide, tall): Point| {
        low = (low.0.min(x - wide), low.1.min(y - tall));
        high = (high.0.max(x + wide), high.1.max(y + tall));
    };
    for (&(from, to), labels) in &picture.arrows {
        let (a, b, lines) = (places[from], places[to], labels.lines());
        let (path, middle) = curve(a, b, b.0 <= a.0 || picture.arrows.contains_key(&(to, from)));
        let title = escape(&lines.join("\n"));
        let _ = write!(
            out,
            "<path class='arrow' data-from='{from}' d='{path}'><title>{title}</title></path>"
        );
        include(middle, (6.0, 6.0));
        // The labels go on the outer side of the bend.
        let top =
            if b.0 < a.0 { middle.1 + LINE } else { middle.1 + 9.0 - LINE * lines.len() as f64 };
        for (row, line) in lines.iter().enumerate().filter(|_| labelled) {
            let (x, y) = (middle.0, top + LINE * row as f64);
            let _ =
                write!(out, "<text class='label' x='{x:.0}' y='{y:.0}'>{}</text>", escape(line));
            include((x, y), (width(&lines) / 2.0 + 4.0, LINE));
        }
    }
    for (i, (node, &(x, y))) in picture.nodes.iter().zip(&places).enumerate() {
        if node.start {
            let _ = write!(out, "<path class='arrow' d='M{:.0} {y:.0}h17'/>", x - RADIUS - 18.0);
        }
        let class = match node.status {
            Some(Status::Ends) => "ends",
            Some(Status::Cut) => "cut",
            _ => "",
        };
        let _ = write!(
            out,
            "<g class='node {class}' data-node='{i}' transform='translate({x:.0} {y:.0})'>\
             <title>{}</title><circle r='{RADIUS}'/><text y='4'>{i}</text></g>",
            escape(&node.lines.join("\n"))
        );
        include((x, y), (RADIUS + 20.0, RADIUS + 6.0));
    }
    let (wide, tall) = (high.0 - low.0, high.1 - low.1);
    format!(
        "<svg class='graph' width='{wide:.0}' height='{tall:.0}' \
         viewBox='{:.0} {:.0} {wide:.0} {tall:.0}'>{out}</svg>",
        low.0, low.1
    )
}
