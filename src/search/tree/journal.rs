//! The evidence of a tree: a page for each node, bound together in depth-first order once the search is over.

use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::evidence::{Checker, Rule, Steps};
use crate::host::memory::{List, Shared, boxed, shared};

/// What a node writes on. Without a proof it is blank, and stays so at no cost.
#[derive(Default)]
pub(super) struct Page(Option<Box<Written>>);

struct Written {
    checker: Checker,
    /// Which child it is, at each node from the root. These sort in depth-first order.
    path: List<u8>,
    /// The root's number for each vertex of the graph in hand.
    names: Shared<List<Vertex>>,
    steps: Steps,
}

impl Page {
    pub fn first(order: usize, checker: Option<Checker>) -> Self {
        let names = || shared((0..order as Vertex).collect());
        Self(checker.map(|checker| {
            boxed(Written { checker, path: List::new(), names: names(), steps: Steps::default() })
        }))
    }

    pub fn checker(&self) -> Option<Checker> {
        self.0.as_ref().map(|page| page.checker)
    }

    /// The child that keeps the vertex of a branch is number 0.
    pub fn child(&self, number: u8) -> Self {
        Self(self.0.as_ref().map(|page| {
            let path = page.path.iter().copied().chain([number]).collect();
            boxed(Written {
                checker: page.checker,
                path,
                names: page.names.clone(),
                steps: Steps::default(),
            })
        }))
    }

    /// In the numbering of the graph in hand.
    #[inline]
    pub fn write(&mut self, write: impl FnOnce(&mut Steps) -> &mut Steps) {
        if let Some(page) = &mut self.0 {
            page.steps.append_renamed(write(&mut Steps::default()), &page.names);
        }
    }

    /// The graph in hand becomes its subgraph on `members`.
    pub fn restrict(&mut self, members: &[Vertex]) {
        if let Some(page) = &mut self.0 {
            page.names =
                shared(members.iter().map(|&member| page.names[member as usize]).collect());
        }
    }
}

/// The finished pages of one worker.
#[derive(Default)]
pub(super) struct Journal {
    pages: List<(List<u8>, Steps)>,
    pub bytes: usize,
}

impl Journal {
    /// Its children go on from where it ends.
    pub fn file(&mut self, page: Page) {
        if let Some(page) = page.0 {
            self.bytes += page.path.len() + page.steps.bytes();
            self.pages.push((page.path, page.steps));
        }
    }

    /// Its node has no solution below the cutoff.
    pub fn close(&mut self, mut page: Page) {
        page.write(|steps| steps.line(Rule::Close));
        self.file(page);
    }

    pub fn bind(journals: impl Iterator<Item = Self>, steps: &mut Steps) {
        let mut pages: List<_> = journals.flat_map(|journal| journal.pages).collect();
        pages.shared_sort_by(|a, b| a.0[..].cmp(&b.0));
        for (_, page) in pages {
            steps.append(&page);
        }
    }
}
