//! Where a list's memory comes from.
//!
//! Graph algorithms jump about in large arrays. On small pages, most jumps also miss the TLB. The
//! request for huge pages outlasts a `free`, so it is made only for mappings of our own.

#![allow(unsafe_code)]

/// From this size, a list has its own mapping.
pub(super) const MAPPED_BYTES: usize = 1 << 21;

#[cfg(not(target_os = "linux"))]
pub(super) use allocator_api2::alloc::Global as Pages;
#[cfg(target_os = "linux")]
pub(super) use linux::Pages;

#[cfg(target_os = "linux")]
mod linux {
    use std::alloc::Layout;
    use std::ptr::{self, NonNull};

    use allocator_api2::alloc::{AllocError, Allocator, Global};

    use super::MAPPED_BYTES;

    type Block = Result<NonNull<[u8]>, AllocError>;

    #[derive(Clone, Copy)]
    pub(crate) struct Pages;

    fn is_mapped(layout: Layout) -> bool {
        layout.size() >= MAPPED_BYTES
    }

    fn block_at(start: *mut libc::c_void, bytes: usize) -> Block {
        let start = NonNull::new(start).filter(|start| start.as_ptr() != libc::MAP_FAILED);
        Ok(NonNull::slice_from_raw_parts(start.ok_or(AllocError)?.cast(), bytes))
    }

    fn map(bytes: usize) -> Block {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a new anonymous mapping touches nothing that exists.
        let start = unsafe { libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0) };
        let block = block_at(start, bytes)?;
        // SAFETY: this advice changes no contents, and a refusal does no harm.
        unsafe { libc::madvise(start, bytes, libc::MADV_HUGEPAGE) };
        Ok(block)
    }

    // Inlined, these would be compiled again wherever a list grows or is dropped.
    // SAFETY: a block's size, which is exactly the one asked for, tells where it came from. A mapping
    // is aligned to a page, which is more than any item needs.
    unsafe impl Allocator for Pages {
        #[inline(never)]
        fn allocate(&self, layout: Layout) -> Block {
            if is_mapped(layout) { map(layout.size()) } else { Global.allocate(layout) }
        }

        #[inline(never)]
        unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
            if is_mapped(layout) {
                // SAFETY: the caller gives up a block that `map` made.
                unsafe { libc::munmap(start.as_ptr().cast(), layout.size()) };
            } else {
                // SAFETY: the caller gives up a block that `Global` made.
                unsafe { Global.deallocate(start, layout) };
            }
        }

        #[inline(never)]
        unsafe fn grow(&self, start: NonNull<u8>, old: Layout, new: Layout) -> Block {
            if is_mapped(old) {
                let (start, flags) = (start.as_ptr().cast(), libc::MREMAP_MAYMOVE);
                // SAFETY: `map` made the block. It stays as it is if this fails.
                let moved = unsafe { libc::mremap(start, old.size(), new.size(), flags) };
                return block_at(moved, new.size());
            }
            if !is_mapped(new) {
                // SAFETY: `Global` made the block.
                return unsafe { Global.grow(start, old, new) };
            }
            let block = map(new.size())?;
            // SAFETY: the new block is apart from the old one and larger, and `Global` made the old.
            unsafe {
                block.cast().copy_from_nonoverlapping(start, old.size());
                Global.deallocate(start, old);
            }
            Ok(block)
        }
    }
}
