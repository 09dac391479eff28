//! A layered layout. States lie in the even rows. An edge has a cell in each row that it passes,
//! and the one next to its source holds its label, so no label overlaps anything.

use std::collections::VecDeque;
use std::f64::consts::SQRT_2;

const MAX_CELLS: usize = 200_000;
const MAX_CELLS_RETRIED: usize = 400;
const RETRIES: usize = 24;
const SWEEPS: usize = 12;
const CELL_GAP: f64 = 18.0;
const ROW_GAP: f64 = 22.0;
/// How much more room two rows get for each unit that a line between them runs sideways.
const SLANT: f64 = 0.12;

#[derive(Debug, thiserror::Error)]
#[error("the protocol is too large to draw as SVG")]
pub(crate) struct TooLarge;

/// The room that something needs around the vertical line through it.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

/// An edge between two different nodes.
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Extent,
}

#[derive(Default)]
pub(super) struct Cell {
    pub extent: Extent,
    pub x: f64,
    /// The middle of the cell's row.
    pub y: f64,
    pub row_height: f64,
    row: usize,
    /// The cells joined to this one in the row above and in the row below.
    neighbours: [Vec<usize>; 2],
}

pub(super) struct Layout {
    /// The nodes come first, in the order they were given.
    pub cells: Vec<Cell>,
    /// For each link, its cells from source to target.
    pub routes: Vec<Vec<usize>>,
    rows: Vec<Vec<usize>>,
}

impl Layout {
    /// The first node is placed on top, and every other has to be reachable from it.
    pub(super) fn new(nodes: &[Extent], links: &[Link]) -> Result<Self, TooLarge> {
        let ranks = ranks(nodes.len(), links);
        let passed = links
            .iter()
            .map(|link| 2 * ranks[link.from].abs_diff(ranks[link.to]));
        if passed.sum::<usize>() > MAX_CELLS {
            return Err(TooLarge);
        }
        let last_row = 2 * ranks.iter().max().unwrap_or(&0);
        let mut layout = Self {
            cells: Vec::new(),
            routes: Vec::new(),
            rows: vec![Vec::new(); last_row + 1],
        };
        for (&extent, rank) in nodes.iter().zip(ranks) {
            layout.add_cell(extent, 2 * rank);
        }
        links.iter().for_each(|link| layout.route(link));
        layout.order_rows();
        layout.straighten();
        (0..links.len()).for_each(|link| layout.align(link));
        layout.stack_rows();
        Ok(layout)
    }

    fn add_cell(&mut self, extent: Extent, row: usize) -> usize {
        self.rows[row].push(self.cells.len());
        self.cells.push(Cell {
            extent,
            row,
            ..Cell::default()
        });
        self.cells.len() - 1
    }

    fn route(&mut self, link: &Link) {
        let (first, last) = (self.cells[link.from].row, self.cells[link.to].row);
        let mut route = vec![link.from];
        for distance in 1..first.abs_diff(last) {
            let extent = if distance == 1 {
                link.label
            } else {
                Extent::default()
            };
            route.push(self.add_cell(
                extent,
                if first < last {
                    first + distance
                } else {
                    first - distance
                },
            ));
        }
        route.push(link.to);
        for pair in route.windows(2) {
            let (upper, lower) = if first < last {
                (pair[0], pair[1])
            } else {
                (pair[1], pair[0])
            };
            self.cells[lower].neighbours[0].push(upper);
            self.cells[upper].neighbours[1].push(lower);
        }
        self.routes.push(route);
    }

    /// Sweeping gets stuck in local optima, so a small diagram tries it from several scrambled
    /// orders and keeps the one with the fewest crossings.
    fn order_rows(&mut self) {
        self.sweep();
        if self.cells.len() > MAX_CELLS_RETRIED {
            return;
        }
        let mut best = (self.crossings(), self.rows.clone());
        for attempt in 1..=RETRIES {
            for (index, cell) in self.cells.iter_mut().enumerate() {
                cell.x = ((index * index * attempt + index) as f64 * SQRT_2).fract();
            }
            self.sweep();
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for row in &self.rows {
            let mut ends_so_far: Vec<f64> = Vec::new();
            for &cell in row {
                let ends = self.cells[cell].neighbours[1]
                    .iter()
                    .map(|&below| self.cells[below].x);
                let crossed =
                    |end: f64| ends_so_far.iter().filter(|&&earlier| earlier > end).count();
                crossings += ends.clone().map(crossed).sum::<usize>();
                ends_so_far.extend(ends);
            }
        }
        crossings
    }

    /// Goes down and up, sorting each row by the mean place of its neighbours in the row before.
    fn sweep(&mut self) {
        for sweep in 0..=SWEEPS {
            let side = sweep % 2;
            for step in 0..self.rows.len() {
                let index = if side == 0 {
                    step
                } else {
                    self.rows.len() - 1 - step
                };
                let mut row = std::mem::take(&mut self.rows[index]);
                let place = |cell: usize| self.mean_x(cell, &self.cells[cell].neighbours[side]);
                let by_own_place = |a: usize, b: usize| self.cells[a].x.total_cmp(&self.cells[b].x);
                row.sort_by(|&a, &b| place(a).total_cmp(&place(b)).then(by_own_place(a, b)));
                for (position, &cell) in row.iter().enumerate() {
                    self.cells[cell].x = (position as f64 + 0.5) / row.len() as f64;
                }
                self.rows[index] = row;
            }
        }
    }

    /// Pulls each cell towards its neighbours, over and over, keeping the order of each row.
    fn straighten(&mut self) {
        let rows = std::mem::take(&mut self.rows);
        for _ in 0..4 * SWEEPS {
            for row in rows.iter().chain(rows.iter().rev()) {
                let wanted = row
                    .iter()
                    .map(|&cell| self.mean_x(cell, self.cells[cell].neighbours.iter().flatten()));
                let wanted: Vec<_> = wanted.collect();
                self.place_row(row, &wanted);
            }
        }
        self.rows = rows;
    }

    /// The least-squares fit without overlap: cells that collide move together as one block.
    fn place_row(&mut self, row: &[usize], wanted: &[f64]) {
        let mut blocks: Vec<(f64, usize)> = Vec::new();
        let mut packed = 0.0;
        for (&cell, wanted) in row.iter().zip(wanted) {
            let cell = &mut self.cells[cell];
            cell.x = packed + cell.extent.left;
            packed = cell.x + cell.extent.right + CELL_GAP;
            let (mut shift, mut size) = (wanted - cell.x, 1);
            while let Some((other, count)) = blocks.pop_if(|block| block.0 > shift) {
                shift = (shift * size as f64 + other * count as f64) / (size + count) as f64;
                size += count;
            }
            blocks.push((shift, size));
        }
        let shifts = blocks
            .into_iter()
            .flat_map(|(shift, size)| std::iter::repeat_n(shift, size));
        for (&cell, shift) in row.iter().zip(shifts) {
            self.cells[cell].x += shift;
        }
    }

    /// Puts the cells between the ends of a link on one vertical line, as far as there is room.
    fn align(&mut self, link: usize) {
        let route = self.routes[link].clone();
        let inner = &route[1..route.len() - 1];
        let rooms: Vec<_> = inner.iter().map(|&cell| self.room(cell)).collect();
        let line = rooms
            .iter()
            .fold(self.mean_x(inner[0], inner), |x, &(left, right)| {
                x.max(left).min(right)
            });
        for (&cell, (left, right)) in inner.iter().zip(rooms) {
            self.cells[cell].x = line.max(left).min(right);
        }
    }

    /// How far a cell can move to the left and to the right.
    fn room(&self, cell: usize) -> (f64, f64) {
        let Cell { row, x, extent, .. } = &self.cells[cell];
        let row = &self.rows[*row];
        let position = row.partition_point(|&other| self.cells[other].x < *x);
        let before = row[..position].last().map(|&other| &self.cells[other]);
        let after = row.get(position + 1).map(|&other| &self.cells[other]);
        (
            before.map_or(f64::MIN, |it| {
                it.x + it.extent.right + CELL_GAP + extent.left
            }),
            after.map_or(f64::MAX, |it| {
                it.x - it.extent.left - CELL_GAP - extent.right
            }),
        )
    }

    fn stack_rows(&mut self) {
        let mut top = 0.0;
        for row in &self.rows {
            let cells = || row.iter().map(|&cell| &self.cells[cell]);
            let height = cells().map(|cell| cell.extent.height).fold(0.0, f64::max);
            let runs = cells().flat_map(|cell| {
                cell.neighbours[1]
                    .iter()
                    .map(|&below| (self.cells[below].x - cell.x).abs())
            });
            let gap = ROW_GAP + SLANT * runs.fold(0.0, f64::max);
            for &cell in row {
                self.cells[cell].y = top + height / 2.0;
                self.cells[cell].row_height = height;
            }
            top += height + gap;
        }
    }

    /// A cell without neighbours stays where it is.
    fn mean_x<'a>(&self, cell: usize, neighbours: impl IntoIterator<Item = &'a usize>) -> f64 {
        let (sum, count) = (neighbours.into_iter()).fold((0.0, 0), |(sum, count), &other| {
            (sum + self.cells[other].x, count + 1)
        });
        if count == 0 {
            self.cells[cell].x
        } else {
            sum / f64::from(count)
        }
    }
}

/// Puts each node below its neighbours that a breadth-first search meets earlier, and a node that
/// leads nowhere below all of them.
fn ranks(count: usize, links: &[Link]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    let mut neighbours = vec![Vec::new(); count];
    for link in links {
        successors[link.from].push(link.to);
        neighbours[link.from].push(link.to);
        neighbours[link.to].push(link.from);
    }
    let mut ranks = vec![None; count];
    let mut queue = VecDeque::from([0]);
    let rank_among = |node: usize, ranks: &[Option<usize>]| {
        neighbours[node]
            .iter()
            .filter_map(|&other| ranks[other])
            .max()
            .map_or(0, |rank| rank + 1)
    };
    while let Some(node) = queue.pop_front() {
        if ranks[node].is_none() && !successors[node].is_empty() {
            ranks[node] = Some(rank_among(node, &ranks));
            queue.extend(&successors[node]);
        }
    }
    (0..count)
        .map(|node| ranks[node].unwrap_or_else(|| rank_among(node, &ranks)))
        .collect()
}
