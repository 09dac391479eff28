//! The `.protocol` file of a role.

use super::api::{Api, Branch, Point};
use super::code::comma_list;
use crate::scribble::endpoint::Direction;

pub(super) fn protocol(api: &Api) -> String {
    let mut states = Vec::new();
    for point in &api.points {
        if point.state.is_choice {
            states.push((point.number, choice(point)));
        }
        let branches = point.branches.iter();
        states.extend(branches.map(|branch| (branch.number, message(api, branch))));
    }
    if states.is_empty() {
        states.push((0, "{}".to_owned()));
    }
    states.sort();
    let mut text = format!("typestate {}Protocol {{\n", api.endpoint.role);
    for (number, body) in states {
        text += &format!("  State{number} = {body}\n");
    }
    text + "}\n"
}

fn choice(point: &Point) -> String {
    if let Some(decision) = &point.decision {
        let branches = point.branches.iter();
        let labels = comma_list(branches.map(|it| format!("{}: State{}", it.constant, it.number)));
        return format!("{{ {} {}(): <{labels}> }}", decision.class, decision.method);
    }
    let selections = point.branches.iter().filter_map(|branch| {
        let selector = branch.selector.as_ref()?;
        Some(format!("    void {selector}(): State{}", branch.number))
    });
    format!("{{\n{}\n  }}", selections.collect::<Vec<_>>().join(",\n"))
}

fn message(api: &Api, branch: &Branch) -> String {
    let method = &api.methods[branch.method];
    let parameters = match method.direction {
        Direction::Send => comma_list(branch.edge.payload.iter().map(|it| it.java.to_string())),
        Direction::Receive => String::new(),
    };
    let next = api.number_after(branch.edge);
    let next = next.map_or("end".to_owned(), |number| format!("State{number}"));
    let (result, name) = (method.result(), &method.name);
    format!("{{ {result} {name}({parameters}): {next} }}")
}
