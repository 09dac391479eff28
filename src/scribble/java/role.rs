//! The class of a role, and the classes that its methods return.

use std::collections::BTreeSet;

use super::api::{Api, Decision, Method, Point};
use super::code::{Code, comma_list};
use super::types::JavaType;
use crate::scribble::endpoint::{Direction, Edge, Endpoint};

pub(super) fn class(api: &Api) -> String {
    let Endpoint { role, protocol, .. } = api.endpoint;
    let mut code = Code::default();
    code.line(format!(
        "import jarstate.lib.Typestate;

/**
 * Role {role} of the protocol {protocol}. Its wires are closed when its part ends, and when a method
 * fails with a {{@link ScribbleException}}.
 */
@Typestate(\"{role}Protocol\")"
    ));
    allow_raw_types(&mut code, api.endpoint.payload_types());
    code.open(format!("public final class {role}Role"));
    code.line(format!(
        "private final ScribbleSession session = new ScribbleSession(\"{role}\");"
    ));
    constructors(&mut code, api);
    for method in &api.methods {
        match method.direction {
            Direction::Send => sender(&mut code, method),
            Direction::Receive => receiver(&mut code, method),
        }
    }
    for (name, edge) in &api.selectors {
        let summary = format!("Chooses the branch that starts with {{@code {edge}}}.");
        code.open_member(&summary, format!("public void {name}()"));
        code.line("// Nothing is sent: the peer learns the choice from the message's label.");
        code.close();
    }
    for (point, Decision { class, method }) in decisions(api) {
        let peer = &point.state.edges[0].peer;
        let summary = format!("Waits for {peer}'s choice. The message itself is received next.");
        code.open_member(&summary, format!("public {class} {method}()"));
        code.line(format!("return {class}.values()[session.awaitChoice()];"));
        code.close();
    }
    code.close();
    code.finish()
}

/// The name and source of each enum of a peer's choice, and of each class of several values.
pub(super) fn result_classes<'a>(api: &'a Api) -> impl Iterator<Item = (&'a str, String)> {
    let enums = decisions(api).map(|(point, it)| (&*it.class, choice_enum(point, &it.class)));
    let tuples = api.methods.iter().filter_map(|method| {
        let class = method.tuple.as_deref()?;
        Some((class, tuple_class(method, class)))
    });
    enums.chain(tuples)
}

pub(super) fn allow_raw_types<'t>(code: &mut Code, mut types: impl Iterator<Item = &'t JavaType>) {
    if types.any(JavaType::may_be_raw) {
        code.line("@SuppressWarnings(\"rawtypes\")");
    }
}

fn decisions<'a>(api: &'a Api) -> impl Iterator<Item = (&'a Point<'a>, &'a Decision)> {
    let points = api.numbered_points().into_iter();
    points.filter_map(|point| Some((point, point.decision.as_ref()?)))
}

fn constructors(code: &mut Code, api: &Api) {
    let role = &api.endpoint.role;
    // Were the order not the same for all roles, three of them could wait for each other in a ring.
    let peers: BTreeSet<_> = api.endpoint.edges().map(|edge| &edge.peer).collect();
    if !peers.is_empty() {
        let open = |peer| format!("ScribbleTcp.open(\"{role}\", \"{peer}\")");
        let summary =
            "Meets each peer over TCP, at the address that {@link ScribbleTcp} describes.";
        code.open_member(summary, format!("public {role}Role()"));
        code.line(format!("this({});", comma_list(peers.iter().map(open))));
        code.close();
    }
    let wires = comma_list(peers.iter().map(|peer| format!("ScribbleWire to{peer}")));
    let summary = "Takes over a wire to each peer.";
    code.open_member(summary, format!("public {role}Role({wires})"));
    for peer in peers {
        code.line(format!("session.addPeer(\"{peer}\", to{peer});"));
    }
    for point in api.numbered_points() {
        for edge in &point.state.edges {
            code.line(step(api, point, edge));
        }
    }
    code.close();
}

fn step(api: &Api, point: &Point, edge: &Edge) -> String {
    let verb = match point.state.direction {
        Direction::Send => "sends",
        Direction::Receive => "receives",
    };
    let next = api.number_after(edge);
    let next = next.map_or("ScribbleSession.END".to_owned(), |it| it.to_string());
    format!(
        "session.{verb}({}, {}, {next});",
        point.number,
        address(edge)
    )
}

/// The peer and the label, as the session's methods take them.
fn address(edge: &Edge) -> String {
    format!("\"{}\", \"{}\"", edge.peer, edge.label)
}

fn sender(code: &mut Code, method: &Method) {
    let edge = method.edge;
    let summary = format!("Sends {{@code {edge}}} to {}.", edge.peer);
    let header = format!("public void {}({})", method.name, parameters(method));
    code.open_member(&summary, header);
    let values = edge.payload.iter().zip(&method.variables);
    let values = values.map(|(value, name)| {
        // An array is one value, not the list of variable arguments.
        let cast = if value.java.is_array() {
            "(Object) "
        } else {
            ""
        };
        format!(", {cast}{name}")
    });
    let values: String = values.collect();
    code.line(format!("session.send({}{values});", address(edge)));
    code.close();
}

fn receiver(code: &mut Code, method: &Method) {
    let edge = method.edge;
    let summary = format!("Receives {{@code {edge}}} from {}.", edge.peer);
    let header = format!("public {} {}()", method.result(), method.name);
    code.open_member(&summary, header);
    let types = || edge.payload.iter().map(|value| value.java.boxed());
    let classes: String = types().map(|java| format!(", {java}.class")).collect();
    let call = format!("session.receive({}{classes})", address(edge));
    code.line(match (&method.tuple, types().next()) {
        (Some(class), _) => {
            let values = types().enumerate();
            let values = comma_list(values.map(|(at, java)| format!("({java}) values.get({at})")));
            format!("java.util.List<Object> values = {call};\nreturn new {class}({values});")
        }
        (None, Some(java)) => format!("return ({java}) {call}.get(0);"),
        (None, None) => format!("{call};"),
    });
    code.close();
}

fn declarations(method: &Method) -> impl Iterator<Item = String> {
    let values = method.edge.payload.iter().zip(&method.variables);
    values.map(|(value, name)| format!("{} {name}", value.java))
}

fn parameters(method: &Method) -> String {
    comma_list(declarations(method))
}

fn choice_enum(point: &Point, class: &str) -> String {
    let (peer, number) = (&point.state.edges[0].peer, point.number);
    let mut code = Code::default();
    code.line(format!("/** What {peer} may send in State{number}. */"));
    code.open(format!("public enum {class}"));
    for branch in &point.branches {
        code.line(format!("{},", branch.constant));
    }
    code.close();
    code.finish()
}

fn tuple_class(method: &Method, class: &str) -> String {
    let edge = method.edge;
    let mut code = Code::default();
    code.line(format!(
        "/** The values of {{@code {edge}}} from {}. */",
        edge.peer
    ));
    allow_raw_types(&mut code, edge.payload.iter().map(|value| &value.java));
    code.open(format!("public final class {class}"));
    for declaration in declarations(method) {
        code.line(format!("public final {declaration};"));
    }
    code.open(format!("\n{class}({})", parameters(method)));
    for name in &method.variables {
        code.line(format!("this.{name} = {name};"));
    }
    code.close();
    code.open("\n@Override\npublic String toString()");
    let values = method.variables.join(" + \", \" + ");
    code.line(format!("return \"(\" + {values} + \")\";"));
    code.close();
    code.close();
    code.finish()
}
