//! `incompatible-override`: code written for a supertype has to work with each of its subtypes.

use super::contract::{Contract, Nullness, Parameter};
use super::{Attached, Spec};
use crate::finding::Rule;
use crate::program::{ClassId, MethodId};
use crate::protocol::{StateId, Transition};
use crate::typestate::{MethodKey, ProtocolId, TreeId};

impl Spec<'_> {
    pub(super) fn check_overrides(&self, class: ClassId) {
        let rule = Rule::IncompatibleOverride;
        for supertype in self.supertypes(class) {
            let declared = self.protocols_of(supertype).iter().filter(|a| !a.built_in);
            for (message, note) in
                declared.filter_map(|parent| self.protocol_conflict(class, supertype, parent))
            {
                let mut finding = self.finding_at_class(rule, class, message);
                finding.notes.push(note);
                self.report(finding);
            }
        }
        for method in self.program.methods(class) {
            if let Some(message) = self.contract_conflict(method) {
                self.report(self.finding_at_method(rule, method, message));
            }
        }
    }

    /// A message and a note, unless one of the class's protocols can stand in for `parent`.
    fn protocol_conflict(
        &self,
        class: ClassId,
        supertype: ClassId,
        parent: &Attached,
    ) -> Option<(String, String)> {
        let mut conflicts = Vec::new();
        for own in self.protocols_of(class).iter().filter(|own| !own.built_in) {
            let is_judged_above =
                own.class != class && self.program.is_subtype(own.class, supertype);
            if own.protocol == parent.protocol || is_judged_above {
                return None;
            }
            if own.class == class || own.family == parent.family {
                let note = match self.universe.is_subprotocol(own.protocol, parent.protocol) {
                    Ok(()) => self.newly_restricted(supertype, parent.protocol, own.protocol)?,
                    Err(counterexample) => counterexample.to_string(),
                };
                conflicts.push((own.protocol, note));
            }
        }
        let (own, note) = conflicts.into_iter().next()?;
        let [own, inherited] = [own, parent.protocol].map(|p| self.universe.automaton(p).name());
        let (class, supertype) = (self.class_name(class), self.class_name(supertype));
        let message = format!(
            "protocol {own} of {class} is no subtype of protocol {inherited} of {supertype}"
        );
        Some((message, note))
    }

    /// Describes a method that the supertype's protocol leaves free and `own` does not.
    fn newly_restricted(
        &self,
        supertype: ClassId,
        parent: ProtocolId,
        own: ProtocolId,
    ) -> Option<String> {
        let automaton = self.universe.automaton(own);
        let mut free = self.instance_methods(supertype).filter(|&method| {
            !self.program.method(method).access().is_private()
                && self.method_key(parent, method).is_none()
        });
        free.find_map(|method| {
            let key = self.method_key(own, method)?;
            let state = automaton
                .states()
                .find(|&state| !self.is_free_in(own, state, key))?;
            let (method, state) = (self.method_name(method), automaton.state_name(state));
            let supertype = self.class_name(supertype);
            Some(format!(
                "{supertype} lets {method} be called at any time, but here state {state} does not"
            ))
        })
    }

    /// Whether the call is allowed in that state and takes away nothing that the state offers.
    fn is_free_in(&self, protocol: ProtocolId, state: StateId, key: MethodKey) -> bool {
        let tree = |state| self.universe.of_states(protocol, &[state]);
        let is_for_key = |t: &&Transition| {
            self.universe
                .method_key(&t.signature.name, &t.signature.parameters)
                == key
        };
        let transitions = self.universe.automaton(protocol).transitions(state).iter();
        let mut successors = transitions
            .filter(is_for_key)
            .flat_map(Transition::successors)
            .peekable();
        successors.peek().is_some()
            && successors.all(|next| self.universe.satisfies(tree(next), tree(state)))
    }

    fn contract_conflict(&self, id: MethodId) -> Option<String> {
        let (method, own) = (self.program.method(id), self.contract(id));
        if own.built_in || own.is_empty() || method.access().is_bridge() || method.is_initialiser()
        {
            return None;
        }
        (self.program.ancestors(id.class).iter().skip(1))
            .flat_map(|&ancestor| self.program.methods(ancestor))
            .filter(|&other| {
                let inherited = self.program.method(other);
                inherited.name_hash() == method.name_hash()
                    && inherited.name() == method.name()
                    && self.overrides(id, other)
            })
            .find_map(|other| {
                let conflict =
                    self.difference(own, self.contract(other), self.declared_contract(id))?;
                let (method, parent) = (self.method_name(id), self.class_name(other.class));
                Some(format!(
                    "{method} cannot override the method in {parent}: {conflict}"
                ))
            })
    }

    fn difference(
        &self,
        own: &Contract,
        parent: &Contract,
        declared: Option<&Contract>,
    ) -> Option<String> {
        for (index, parameter) in own.parameters.iter().enumerate() {
            let mut inherited = parent.parameter(index).clone();
            if parent.built_in {
                inherited.nullness = Nullness::Unspecified;
            }
            // What the override merely inherits from one parent is no fault against a silent one.
            let is_own =
                declared.is_some_and(|declared| declared.parameter(index).requires.is_some());
            let is_compared =
                is_own || inherited.requires.is_some() || parameter.requires.is_none();
            if let Some(conflict) = self
                .parameter_difference(parameter, &inherited)
                .filter(|_| is_compared)
            {
                return Some(format!("for parameter {}, {conflict}", index + 1));
            }
        }
        if !parent.built_in
            && parent.result.nullness == Nullness::NonNull
            && own.result.nullness.admits_null()
        {
            return Some("its result may be null".to_owned());
        }
        self.ensures_less(own.result.ensures, parent.result.ensures?)
    }

    fn parameter_difference(&self, own: &Parameter, parent: &Parameter) -> Option<String> {
        let describe = |tree| self.universe.describe(tree);
        if own.nullness == Nullness::NonNull && parent.nullness.admits_null() {
            return Some("it does not accept null".to_owned());
        }
        if let Some(required) = own.requires {
            let given = parent
                .requires
                .unwrap_or_else(|| self.universe.any_state(self.universe.root(required)));
            if !self.universe.satisfies(given, required) {
                let (required, given) = (describe(required), describe(given));
                return Some(format!(
                    "it requires {required}, but callers may pass {given}"
                ));
            }
        }
        match (parent.ensures, own.ensures) {
            (Some(promised), own) => self.ensures_less(own, promised),
            (None, Some(left))
                if parent.requires.is_some() && !self.universe.is_droppable(left) =>
            {
                Some(format!(
                    "it leaves the object in {}, but callers give it up",
                    describe(left)
                ))
            }
            (None, _) => None,
        }
    }

    fn ensures_less(&self, own: Option<TreeId>, promised: TreeId) -> Option<String> {
        let ensured = match own {
            Some(own) if self.universe.satisfies(own, promised) => return None,
            Some(own) => self.universe.describe(own),
            None => "nothing".to_owned(),
        };
        Some(format!(
            "it ensures {ensured}, but callers rely on {}",
            self.universe.describe(promised)
        ))
    }
}
