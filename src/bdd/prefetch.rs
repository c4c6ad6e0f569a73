//! A hint to the processor.
#![allow(unsafe_code)]

/// Tells the processor that `value` will be read soon.
#[inline]
pub fn prefetch<T>(value: &T) {
    // SAFETY: a prefetch has no effect but on timing, and every x86-64 processor has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    let _ = value;
}
