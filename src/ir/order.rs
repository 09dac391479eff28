//! Directed graphs over dense numbers, and their reverse postorder.

/// Successor lists in one allocation, filled one vertex after another.
pub(super) struct Adjacency {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    pub(super) fn with_capacity(vertices: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Self {
            starts,
            targets: Vec::with_capacity(2 * vertices),
        }
    }

    pub(super) fn add_edge(&mut self, target: u32) {
        self.targets.push(target);
    }

    /// Makes the edges added since the last call those of the next vertex.
    pub(super) fn end_vertex(&mut self) {
        self.starts.push(self.targets.len() as u32);
    }

    pub(super) fn successors(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.targets[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// The reachable vertices. Of a vertex's successors, the first listed tends to come last.
    pub(super) fn reverse_postorder(&self, entry: u32) -> Vec<u32> {
        let vertices = self.starts.len() - 1;
        let mut seen = vec![false; vertices];
        let mut order = Vec::with_capacity(vertices);
        let mut path = vec![(entry, self.successors(entry).iter())];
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
