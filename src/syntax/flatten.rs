//! Walks a run of one operator.

/// The leaves of a binary tree from left to right, found without recursion.
#[inline]
pub fn flatten<T: Copy>(root: T, split: impl Fn(T) -> Option<(T, T)>) -> impl Iterator<Item = T> {
    let mut pending = smallvec::SmallVec::<[T; 16]>::new();
    pending.push(root);
    std::iter::from_fn(move || {
        let mut node = pending.pop()?;
        while let Some((left, right)) = split(node) {
            pending.push(right);
            node = left;
        }
        Some(node)
    })
}
