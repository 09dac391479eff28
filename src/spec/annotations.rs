//! The marks that class files carry, as declaration and as type annotations.

use super::mark::{Mark, null_marking_in};
use super::{Nullness, Spec};
use crate::classfile::{Annotation, ElementValue, TypeAnnotation, TypeTarget, descriptor};
use crate::program::{ClassId, FieldId, MethodId, Origin};

/// Damaged classes may enclose each other.
pub(super) const MAX_NESTING: usize = 64;

const CHECKER_DEFAULT: &str = "org/checkerframework/checker/nullness/qual/UnknownKeyFor";

/// The marks of one method. Those of the method itself speak of its result.
#[derive(Default)]
pub(super) struct MethodMarks {
    pub own: Vec<Mark>,
    /// By position in the descriptor.
    pub parameters: Vec<Vec<Mark>>,
}

/// A class, or one of its methods.
#[derive(Clone, Copy)]
pub(super) enum Enclosure {
    Class(ClassId),
    Method(MethodId),
}

fn mark_of(annotation: &Annotation<'_>) -> Option<Mark> {
    let package = annotation
        .type_name
        .rsplit_once('/')
        .map_or("", |(package, _)| package);
    let element = |name: &str| match annotation.element(name) {
        Some(ElementValue::Enum(constant)) => vec![(*constant).to_owned()],
        Some(ElementValue::Boolean(value)) => vec![value.to_string()],
        _ => annotation
            .strings(name)
            .into_iter()
            .map(str::to_owned)
            .collect(),
    };
    Mark::of(
        &package.replace('/', "."),
        annotation.simple_name(),
        &element,
    )
}

pub(super) fn marks_of(annotations: &[Annotation<'_>]) -> Vec<Mark> {
    annotations.iter().filter_map(mark_of).collect()
}

/// For `@Nullable String[]` javac may emit a declaration annotation too, but it means the elements.
fn marks_of_value(
    declared: &[Annotation<'_>],
    on_types: &[TypeAnnotation<'_>],
    target: TypeTarget,
    reads_defaults: bool,
) -> Vec<Mark> {
    let on_type = || on_types.iter().filter(|on_type| on_type.target == target);
    let is_on_elements = |annotation: &Annotation<'_>| {
        on_type().any(|t| t.annotation == *annotation && matches!(t.path, [[0, _], ..]))
    };
    let on_value = on_type()
        .filter(|t| t.is_top_level())
        .map(|t| &t.annotation);
    let declared = declared
        .iter()
        .filter(|annotation| !is_on_elements(annotation));
    // The Checker Framework writes its defaults into the class file, even for code that it skips.
    let is_default =
        !reads_defaults && on_type().any(|t| t.annotation.type_name == CHECKER_DEFAULT);
    let on_elements =
        on_type()
            .filter(|t| t.is_on_elements())
            .filter_map(|t| match mark_of(&t.annotation)? {
                Mark::Nullness(nullness) if nullness.admits_null() => Some(Mark::NullableElements),
                _ => None,
            });
    let marks = declared.chain(on_value).filter_map(mark_of);
    marks
        .filter(|mark| !is_default || *mark != Mark::Nullness(Nullness::NonNull))
        .chain(on_elements)
        .collect()
}

impl Spec<'_> {
    pub(super) fn annotated_marks(&self, class: ClassId) -> Vec<Mark> {
        marks_of(&self.program.class(class).annotations())
    }

    /// Those of its stubs, then its own.
    pub(super) fn class_marks(&self, class: ClassId) -> Vec<Mark> {
        let stubs = self.stubs_of(class).into_iter();
        let from_stubs = stubs.flat_map(|stub| stub.class.marks.iter().cloned());
        from_stubs.chain(self.annotated_marks(class)).collect()
    }

    pub(super) fn field_marks(&self, id: FieldId) -> Vec<Mark> {
        let field = self.program.field(id);
        marks_of_value(
            &field.annotations(),
            &field.type_annotations(),
            TypeTarget::Field,
            self.reads_null_marked,
        )
    }

    pub(super) fn method_marks(&self, id: MethodId) -> MethodMarks {
        let method = self.program.method(id);
        let (declared, on_types) = (method.parameter_annotations(), method.type_annotations());
        let marks = |declared: &[Annotation<'_>], target| {
            marks_of_value(declared, &on_types, target, self.reads_null_marked)
        };
        let own = marks(&method.annotations(), TypeTarget::Result);
        if declared.is_empty() && on_types.is_empty() {
            return MethodMarks {
                own,
                parameters: Vec::new(),
            };
        }
        let arity = descriptor::parameters(method.descriptor()).count();
        let added = self.added_parameters(id);
        let unlisted = added.min(arity.saturating_sub(declared.len()));
        let marks_at = |index: usize| {
            let declared = index
                .checked_sub(unlisted)
                .and_then(|index| declared.get(index));
            let declared = declared.map_or(&[][..], Vec::as_slice);
            match index
                .checked_sub(added)
                .and_then(|index| u8::try_from(index).ok())
            {
                Some(index) => marks(declared, TypeTarget::Parameter(index)),
                None => marks_of(declared),
            }
        };
        let parameters = (0..arity).map(marks_at).collect();
        MethodMarks { own, parameters }
    }

    /// How many parameters the compiler put before a constructor's own: an enum constant's name and
    /// ordinal, or the outer instance.
    pub(super) fn added_parameters(&self, id: MethodId) -> usize {
        let (class, method) = (self.program.class(id.class), self.program.method(id));
        if !method.is_constructor() {
            return 0;
        }
        if class.access().is_enum() {
            return 2;
        }
        let is_static = class
            .inner_class()
            .is_none_or(|inner| inner.access.is_static())
            || matches!(self.around(id.class), Some(Enclosure::Method(m)) if self.program.method(m).access().is_static());
        let first = descriptor::parameters(method.descriptor()).next();
        usize::from(!is_static && first.and_then(descriptor::class_name) == class.enclosing_class())
    }

    /// The method or class in whose source the class is declared.
    pub(super) fn around(&self, id: ClassId) -> Option<Enclosure> {
        let class = self.program.class(id);
        let outer = self.program.find(class.enclosing_class()?)?;
        let method = (class.enclosing_method())
            .and_then(|(name, descriptor)| self.program.declared_method(outer, name, descriptor));
        Some(method.map_or(Enclosure::Class(outer), Enclosure::Method))
    }

    pub(super) fn marks_on(&self, enclosure: Enclosure) -> Vec<Mark> {
        match enclosure {
            Enclosure::Class(class) => self.class_marks(class),
            Enclosure::Method(method) => marks_of(&self.program.method(method).annotations()),
        }
    }

    /// Whether the class, or one around it, uses `@CheckForNull` for all that may ever be null.
    pub(super) fn has_mild_checks(&self, class: ClassId) -> bool {
        self.program
            .outward_from(class)
            .take(MAX_NESTING)
            .any(|class| {
                self.annotated_marks(class)
                    .contains(&Mark::MildChecksForNull)
            })
    }

    /// The innermost `@NullMarked` or `@NullUnmarked` decides: class, method, package or module.
    pub(super) fn is_null_marked(&self, class: ClassId) -> bool {
        if !self.reads_null_marked || self.program.origin(class) == Origin::Jdk {
            return false;
        }
        let outward = |&enclosure: &Enclosure| match enclosure {
            Enclosure::Class(class) => self.around(class),
            Enclosure::Method(method) => Some(Enclosure::Class(method.class)),
        };
        let package_info = || {
            let name = format!("{}/package-info", self.program.class(class).package());
            null_marking_in(&self.annotated_marks(self.program.find(&name)?))
        };
        std::iter::successors(Some(Enclosure::Class(class)), outward)
            .take(MAX_NESTING)
            .find_map(|enclosure| null_marking_in(&self.marks_on(enclosure)))
            .or_else(package_info)
            .or_else(|| null_marking_in(&marks_of(&self.program.module_info(class)?.annotations())))
            .unwrap_or(false)
    }
}
