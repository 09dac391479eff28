//! What annotations and stubs say about fields.

use super::Spec;
use super::contract::Nullness;
use super::mark::{Mark, nullness_in};
use super::scope::is_reference;
use super::stubs::Stubbed;
use crate::program::FieldId;

#[derive(Clone, Copy, Default)]
pub(super) struct FieldFacts {
    nullness: Nullness,
    holds_null: bool,
    is_injected: bool,
}

impl Spec<'_> {
    pub(crate) fn field_nullness(&self, field: FieldId) -> Nullness {
        self.field_facts(field).nullness
    }

    /// Whether the elements of what the field holds may be null.
    pub(crate) fn field_holds_null(&self, field: FieldId) -> bool {
        self.field_facts(field).holds_null
    }

    /// Whether a framework sets the field before any method runs.
    pub(crate) fn is_injected(&self, field: FieldId) -> bool {
        self.field_facts(field).is_injected
    }

    fn field_facts(&self, field: FieldId) -> FieldFacts {
        let class = field.class;
        let all = self.facts(class).fields.get_or_init(|| {
            let (stubs, is_null_marked) = (self.stubs_of(class), self.is_null_marked(class));
            let read = |id| self.read_field(id, &stubs, is_null_marked);
            self.program.fields(class).map(read).collect()
        });
        all[usize::from(field.index)]
    }

    fn read_field(&self, id: FieldId, stubs: &[Stubbed<'_>], is_null_marked: bool) -> FieldFacts {
        let field = self.program.field(id);
        if !is_reference(field.descriptor()) {
            return FieldFacts::default();
        }
        let stubbed = (stubs.iter().flat_map(|stub| &stub.class.members))
            .find(|member| member.parameters.is_none() && member.name == field.name())
            .map_or(&[][..], |member| &member.marks);
        let annotated = self.field_marks(id);
        let mut nullness = nullness_in(stubbed);
        nullness.default_to(nullness_in(&annotated));
        if is_null_marked
            && !field.access().is_synthetic()
            && !field.signature().is_some_and(|ty| ty.starts_with('T'))
        {
            nullness.default_to(Nullness::NonNull);
        }
        FieldFacts {
            nullness,
            holds_null: annotated.contains(&Mark::NullableElements),
            is_injected: stubbed.contains(&Mark::Injected) || annotated.contains(&Mark::Injected),
        }
    }
}
