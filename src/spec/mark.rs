//! The annotations that mean something here, read alike from class files and from stubs.

use super::contract::{Guard, Nullness, Role, Source};

/// The package of jarstate's own annotations.
pub(super) const VOCABULARY: &str = "jarstate.lib";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Typestate(String),
    Requires(Vec<String>),
    Ensures(Vec<String>),
    Nullness(Nullness),
    /// `@Nullable` on an array's elements, or on the first type argument.
    NullableElements,
    /// `@NullMarked` or, with `false`, `@NullUnmarked`.
    NullMarked(bool),
    /// On a class whose `@CheckForNull` means no more than `@Nullable`, as in Guava 31 to 33.
    MildChecksForNull,
    Injected,
    Role(Role),
    Source(Source),
    Guard(Guard),
    Returned,
    NeverReturns,
    Inert,
    Nests,
    Suppress(Vec<String>),
}

impl Mark {
    /// `element` gives the strings, enum constants or booleans of the element with that name.
    pub(super) fn of(
        package: &str,
        name: &str,
        element: &dyn Fn(&str) -> Vec<String>,
    ) -> Option<Self> {
        let is_contract = matches!(package, VOCABULARY | "jatyc.lib" | "mungo.lib");
        match name {
            "Typestate" => Some(Self::Typestate(element("value").pop().unwrap_or_default())),
            "Requires" if is_contract => Some(Self::Requires(element("value"))),
            "Ensures" if is_contract => Some(Self::Ensures(element("value"))),
            "NullMarked" => Some(Self::NullMarked(true)),
            "NullUnmarked" => Some(Self::NullMarked(false)),
            "ElementTypesAreNonnullByDefault" => Some(Self::MildChecksForNull),
            "Inject" | "Autowired" | "Resource" | "PersistenceContext" | "EJB" => {
                let is_optional =
                    element("required") == ["false"] || element("optional") == ["true"];
                (!is_optional).then_some(Self::Injected)
            }
            _ => nullness(package, name, element)
                .map(Self::Nullness)
                .or_else(|| (package == VOCABULARY).then(|| Self::vocabulary(name, element))?),
        }
    }

    fn vocabulary(name: &str, element: &dyn Fn(&str) -> Vec<String>) -> Option<Self> {
        Some(match name {
            "Fresh" => Self::Source(Source::Fresh),
            "OwesNothing" => Self::Source(Source::OwesNothing),
            "ReturnsReceiver" => Self::Source(Source::Receiver),
            "Stable" => Self::Source(Source::Stable),
            "WrapsReceiver" => Self::Source(Source::WrapsReceiver),
            "Child" => Self::Source(Source::ChildOfReceiver),
            "Borrows" => Self::Role(Role::Borrows),
            "Takes" => Self::Role(Role::Takes),
            "Wraps" => Self::Role(Role::Wraps),
            "Parent" => Self::Role(Role::Parent),
            "RunsNow" => Self::Role(Role::RunsNow),
            "Calls" => Self::Role(Role::Calls(element("value").pop()?)),
            "Guard" => Self::Guard(guard(&element("value").pop()?)?),
            "Returned" => Self::Returned,
            "NeverReturns" => Self::NeverReturns,
            "Inert" => Self::Inert,
            "Nests" => Self::Nests,
            "Suppress" => Self::Suppress(element("value")),
            _ => return None,
        })
    }
}

fn nullness(package: &str, name: &str, element: &dyn Fn(&str) -> Vec<String>) -> Option<Nullness> {
    match name {
        "Nullable" | "NullableDecl" => Some(Nullness::Nullable),
        "CheckForNull" => Some(Nullness::CheckForNull),
        // Bean Validation's constraint is tested on request; until then the value may well be null.
        "NotNull" if package.ends_with(".validation.constraints") => None,
        "NonNull" | "NotNull" | "Nonnull" => match element("when").pop().as_deref() {
            None | Some("ALWAYS") => Some(Nullness::NonNull),
            Some("UNKNOWN") => None,
            Some(_) => Some(Nullness::Nullable),
        },
        _ => None,
    }
}

fn guard(kind: &str) -> Option<Guard> {
    Some(match kind {
        "NON_NULL" => Guard::NonNull,
        "TRUE" => Guard::True,
        "FALSE" => Guard::False,
        "RESULT_IS_NULL" => Guard::ResultIsNull,
        "RESULT_IS_NON_NULL" => Guard::ResultIsNonNull,
        _ => return None,
    })
}

/// The nullness that the marks of one value give it. Where they disagree, it may be null.
pub(super) fn nullness_in(marks: &[Mark]) -> Nullness {
    [
        Nullness::CheckForNull,
        Nullness::Nullable,
        Nullness::NonNull,
    ]
    .into_iter()
    .find(|&nullness| marks.contains(&Mark::Nullness(nullness)))
    .unwrap_or_default()
}

/// Whether the marks of a scope switch `@NullMarked` on or off.
pub(super) fn null_marking_in(marks: &[Mark]) -> Option<bool> {
    marks.iter().find_map(|mark| match mark {
        Mark::NullMarked(on) => Some(*on),
        _ => None,
    })
}

pub(super) fn typestate_in(marks: &[Mark]) -> Option<&str> {
    marks.iter().find_map(|mark| match mark {
        Mark::Typestate(path) => Some(path.as_str()),
        _ => None,
    })
}
