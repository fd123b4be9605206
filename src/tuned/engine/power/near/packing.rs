//! Several short moduli share a lane, as their product.
//!
//! The nodes come in order of their reach, and only a window of them waits at a time, so a lane's
//! nodes have about the same reach. Each lane begins with the node that has waited longest. It then
//! takes the one or two nodes that fill it best, for as long as any fits.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::nodes::Node;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::MODULUS_BITS;

/// A size is a logarithm in units such that a lane holds this many. So a set of sizes fits 128 bits.
const LANE_SIZE: u32 = 127;

/// The window is this share of the nodes, within these bounds. A longer one fills the lanes better,
/// and spreads their reaches more.
const NODES_PER_WINDOW: usize = 40;
const WINDOWS: Range<usize> = 32..2048;

/// The operations to pack one node.
pub const NODE_PRICE: f64 = 30.0;

/// The end of a queue.
const NONE: usize = usize::MAX;

/// A modulus below 2^49, and the nodes whose product it is.
pub struct Lane {
    pub modulus: u64,
    pub nodes: Range<usize>,
}

/// Adds the nodes to `packed` lane by lane, and gives those lanes.
pub fn pack(nodes: &[Node], packed: &mut Vec<Node>, meter: &mut Meter) -> Result<Vec<Lane>> {
    let window = (nodes.len() / NODES_PER_WINDOW).clamp(WINDOWS.start, WINDOWS.end);
    let mut waiting = Queues::new(nodes);
    let mut lanes = Vec::new();
    for oldest in 0..nodes.len() {
        meter.spend(NODE_PRICE)?;
        waiting.admit(nodes.len().min(oldest + window));
        let mut size = waiting.sizes[oldest].into();
        if waiting.first[size as usize] != oldest {
            continue;
        }
        let start = packed.len();
        let mut modulus = 1u64;
        // The sizes only guide the choice. It is this product that proves the fit.
        while let Some(product) = modulus.checked_mul(nodes[waiting.first[size as usize]].modulus)
            && product < 1 << MODULUS_BITS
        {
            modulus = product;
            packed.push(nodes[waiting.take(size)]);
            let room = (f64::from(LANE_SIZE) - size_in_lane(modulus)) as u32;
            let Some(next) = waiting.best_size(room) else {
                break;
            };
            size = next;
        }
        lanes.push(Lane {
            modulus,
            nodes: start..packed.len(),
        });
    }
    Ok(lanes)
}

/// The size of a modulus, to within a fiftieth. A double's bits give the chord of the logarithm, and
/// a parabola makes up most of the rest.
fn size_in_lane(modulus: u64) -> f64 {
    let chord = (modulus as f64).to_bits() as i64 - 1f64.to_bits() as i64;
    let unit = 1i64 << (f64::MANTISSA_DIGITS - 1);
    let fraction = (chord % unit) as f64 / unit as f64;
    let logarithm = chord as f64 / unit as f64 + 0.345 * fraction * (1.0 - fraction);
    logarithm * (f64::from(LANE_SIZE) / f64::from(MODULUS_BITS))
}

/// The nodes that wait, in one queue for each size.
struct Queues {
    sizes: Vec<u8>,
    /// The node after each, in its queue.
    next: Vec<usize>,
    first: [usize; LANE_SIZE as usize + 1],
    last: [usize; LANE_SIZE as usize + 1],
    /// Bit s is set if a node of the size s waits.
    present: u128,
    /// How many nodes have joined a queue.
    admitted: usize,
}

impl Queues {
    fn new(nodes: &[Node]) -> Self {
        let size = |node: &Node| (size_in_lane(node.modulus) as u32 + 1).min(LANE_SIZE) as u8;
        Self {
            sizes: nodes.iter().map(size).collect(),
            next: vec![NONE; nodes.len()],
            first: [NONE; _],
            last: [NONE; _],
            present: 0,
            admitted: 0,
        }
    }

    /// Lets the nodes before `end` join.
    fn admit(&mut self, end: usize) {
        for node in self.admitted..end {
            let size = usize::from(self.sizes[node]);
            match self.first[size] {
                NONE => self.first[size] = node,
                _ => self.next[self.last[size]] = node,
            }
            self.last[size] = node;
            self.present |= 1 << size;
        }
        self.admitted = end;
    }

    fn take(&mut self, size: u32) -> usize {
        let node = self.first[size as usize];
        self.first[size as usize] = self.next[node];
        if self.next[node] == NONE {
            self.present &= !(1 << size);
        }
        node
    }

    /// The larger of the one or two sizes whose sum comes nearest to `room` from below.
    fn best_size(&self, room: u32) -> Option<u32> {
        let least = self.present.trailing_zeros();
        // A size of 0 stands for no second node.
        let reversed = (self.present | 1).reverse_bits();
        (least..=room).rev().find_map(|sum| {
            let partners = reversed >> (LANE_SIZE - sum);
            (self.present & partners).checked_ilog2()
        })
    }
}
