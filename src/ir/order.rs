//! Directed graphs over dense numbers, and their reverse postorder.

/// Successor lists in one allocation, filled one vertex after another.
#[derive(Default)]
pub(super) struct Adjacency {
    /// By vertex: where its successors end.
    ends: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    pub(super) fn with_capacity(vertices: usize) -> Self {
        Self {
            ends: Vec::with_capacity(vertices),
            targets: Vec::with_capacity(2 * vertices),
        }
    }

    pub(super) fn add_edge(&mut self, target: u32) {
        self.targets.push(target);
    }

    /// Makes the edges added since the last call those of the next vertex.
    pub(super) fn end_vertex(&mut self) {
        self.ends.push(self.targets.len() as u32);
    }

    pub(super) fn successors(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        let start = vertex.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.targets[start as usize..self.ends[vertex] as usize]
    }

    /// The reachable vertices. Of a vertex's successors, the first listed tends to come last.
    pub(super) fn reverse_postorder(&self, entry: u32) -> Vec<u32> {
        let vertices = self.ends.len();
        let mut seen = vec![false; vertices];
        let mut order = Vec::with_capacity(vertices);
        let mut path = Vec::with_capacity(vertices);
        path.push((entry, self.successors(entry).iter()));
        seen[entry as usize] = true;
        while let Some((vertex, untried)) = path.last_mut() {
            if let Some(&next) = untried.find(|&&next| !seen[next as usize]) {
                seen[next as usize] = true;
                path.push((next, self.successors(next).iter()));
            } else {
                order.push(*vertex);
                path.pop();
            }
        }
        order.reverse();
        order
    }
}
