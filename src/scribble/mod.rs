//! From a Scribble module to one state machine per role, and from those to Java endpoints. Never
//! knows bytecode, the file system or output formats.
//!
//! The stages are `parser`, `resolve`, `graph`, `projection` and `java`.

mod endpoint;
mod graph;
mod java;
mod lexer;
mod parser;
mod projection;
mod resolve;
mod syntax;

use crate::protocol::{Fault, Position};
use endpoint::Endpoint;
use graph::Graph;
pub(crate) use java::{File, Package, generate};
pub(crate) use lexer::MAX_BYTES;
use syntax::{Module, Protocol};

/// What a module asks of each of its roles.
#[derive(Debug)]
pub(crate) struct Projections {
    pub package: Package,
    pub endpoints: Vec<Endpoint>,
}

/// Checks a module and projects the protocol named `only`, or else all its main protocols.
pub(crate) fn project(text: &str, only: Option<&str>) -> Result<Projections, Vec<Fault>> {
    let module = parser::parse(text).map_err(|fault| vec![fault])?;
    let types = resolve::check(&module)?;
    let endpoints = endpoints(&module, &types, only).map_err(|fault| vec![fault])?;
    Ok(Projections {
        package: Package::of_module(&module.name),
        endpoints,
    })
}

fn endpoints(
    module: &Module,
    types: &resolve::Types,
    only: Option<&str>,
) -> Result<Vec<Endpoint>, Fault> {
    let mut endpoints: Vec<Endpoint> = Vec::new();
    for protocol in selected(module, only)? {
        let graph = Graph::build(module, protocol)?;
        for role in protocol.projected_roles() {
            let name = protocol.roles[role];
            // Some file systems ignore case.
            let clashes = |other: &&Endpoint| other.role.eq_ignore_ascii_case(name.text);
            if let Some(other) = endpoints.iter().find(clashes) {
                let message = format!(
                    "role `{name}` would get the same files as role `{}` of `{}`",
                    other.role, other.protocol
                );
                return Err(Fault::new(name.at, message)
                    .with_help("rename the role, or pick one protocol with --protocol"));
            }
            endpoints.push(projection::project(&graph, role, types)?);
        }
    }
    Ok(endpoints)
}

fn selected<'m, 't>(
    module: &'m Module<'t>,
    only: Option<&str>,
) -> Result<Vec<&'m Protocol<'t>>, Fault> {
    let start = Position { line: 1, column: 1 };
    if let Some(name) = only {
        let found = module.protocol(name).ok_or_else(|| {
            Fault::new(start, format!("the module has no protocol `{name}`"))
                .suggesting(name, module.protocol_names())
        });
        return Ok(vec![found?]);
    }
    let main = module.main_protocols();
    if main.is_empty() {
        return Err(Fault::new(start, "the module has no main protocol")
            .with_help("declare a `global protocol` or a `local protocol` that is not `aux`"));
    }
    Ok(main)
}
