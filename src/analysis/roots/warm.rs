//! Brings into the cache what the next runs will read.
//!
//! These loops follow the pointers that a run will follow, one level at a time for many methods.

use std::hint::black_box;

use crate::analysis::Engine;
use crate::analysis::graph::Targets;
use crate::memory::touch;
use crate::program::MethodId;

impl Engine<'_> {
    pub(super) fn warm(&self, methods: impl Iterator<Item = MethodId>) {
        let codes: Vec<_> = methods.filter_map(|method| self.code(method)).collect();
        for code in &codes {
            black_box((
                code.body.parameters.len(),
                code.body.blocks.len(),
                code.body.calls.len(),
            ));
        }
        for code in &codes {
            code.body.prefetch();
            black_box(code.targets.first().copied());
        }
        let mut profiles = Vec::new();
        for code in &codes {
            for (call, &targets) in code.body.calls.iter().zip(&code.targets) {
                profiles.extend(call.callee.method.map(|named| self.profile(named)));
                match targets {
                    Targets::One(run) if call.callee.method != Some(run) => {
                        profiles.push(self.profile(run))
                    }
                    Targets::Many(group) => _ = black_box(self.dispatcher.group(group).is_open),
                    _ => {}
                }
            }
        }
        let mut exits = Vec::with_capacity(profiles.len());
        for profile in profiles {
            let node = profile.node.get();
            black_box(self.graph.effects(node).leaves_input);
            black_box(node.map(|node| self.graph.rank(node)));
            black_box((
                profile.contract.inert,
                profile.is_opaque,
                profile.throws.len(),
            ));
            exits.extend(profile.generic.get().map(|id| {
                let summary = &self.summaries[id];
                black_box((summary.is_complete, summary.pinned, summary.method));
                black_box((summary.captured.len(), summary.escaped.len()));
                &summary.returns
            }));
        }
        let exits: Vec<_> = exits.iter().filter_map(|exits| exits.first()).collect();
        for exit in exits {
            black_box((exit.edges.first().copied(), exit.tracks.len()));
            touch(&exit.registers, |&id| id);
            touch(&exit.values, |value| value.null);
        }
    }
}
