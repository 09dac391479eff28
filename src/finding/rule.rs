//! Each rule, declared once. `explain`, the manual, SARIF and HTML all print these texts.

/// The kinds of finding, most serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Rule {
    InvalidProtocol,
    IllegalCall,
    NullDereference,
    IncompleteProtocol,
    ContractViolation,
    IncompatibleOverride,
    Unproven,
    IncompleteOnException,
}

/// How much a finding matters, most serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Error,
    Warning,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// A rule's name and the Markdown file of that name.
macro_rules! documented {
    ($name:literal) => {
        ($name, include_str!(concat!("rules/", $name, ".md")))
    };
}

impl Rule {
    pub const ALL: [Self; 8] = [
        Self::InvalidProtocol,
        Self::IllegalCall,
        Self::NullDereference,
        Self::IncompleteProtocol,
        Self::ContractViolation,
        Self::IncompatibleOverride,
        Self::Unproven,
        Self::IncompleteOnException,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|rule| rule.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.declaration().0
    }

    /// What the rule finds, why that matters, an example and its cure, in Markdown.
    pub fn explanation(self) -> &'static str {
        self.declaration().1
    }

    /// One sentence on what the rule finds.
    pub fn summary(self) -> &'static str {
        self.explanation().lines().next().unwrap_or_default()
    }

    /// How to mend a finding: the explanation's last paragraph.
    pub fn advice(self) -> &'static str {
        self.explanation().rsplit("\n\n").next().unwrap_or_default()
    }

    pub fn default_level(self) -> Level {
        match self {
            Self::IncompleteOnException => Level::Warning,
            _ => Level::Error,
        }
    }

    fn declaration(self) -> (&'static str, &'static str) {
        match self {
            Self::InvalidProtocol => documented!("invalid-protocol"),
            Self::IllegalCall => documented!("illegal-call"),
            Self::NullDereference => documented!("null-dereference"),
            Self::IncompleteProtocol => documented!("incomplete-protocol"),
            Self::ContractViolation => documented!("contract-violation"),
            Self::IncompatibleOverride => documented!("incompatible-override"),
            Self::Unproven => documented!("unproven"),
            Self::IncompleteOnException => documented!("incomplete-on-exception"),
        }
    }
}
