//! Pairs each equation with the unknown that it settles.

use super::builder::{Builder, derivative_at};
use pathmem_graph::{Bank, Id};

/// For each equation, given as its residuals, the unknown that it settles. `owner` gives the
/// unknown that a variable is a part of.
///
/// # Errors
/// An unknown that no equation is left for.
pub(super) fn pair(
    builder: &Builder,
    equations: &[Vec<Id>],
    owner: &dyn Fn(usize) -> Option<usize>,
) -> Result<Vec<usize>, usize> {
    let derivatives = |inputs: Vec<(Id, Bank, usize)>| -> Vec<(usize, usize)> {
        let found = inputs
            .into_iter()
            .filter(|input| input.1 == Bank::State)
            .map(|input| derivative_at(input.2));
        found.filter_map(|(variable, order)| Some((owner(variable)?, order))).collect()
    };
    let read: Vec<_> = equations
        .iter()
        .map(|roots| derivatives(builder.inputs_throughout(roots, &|_| true)))
        .collect();
    let mut orders = vec![0; equations.len()];
    for &(unknown, order) in read.iter().flatten() {
        orders[unknown] = orders[unknown].max(order);
    }
    // An equation settles a highest derivative if it can. Those that it reads directly come first.
    let mut owners = vec![None; equations.len()];
    for needs_highest in [true, false] {
        let fits = |found: &&(usize, usize)| !needs_highest || found.1 == orders[found.0];
        let choices: Vec<Vec<usize>> =
            read.iter().map(|all| all.iter().filter(fits).map(|found| found.0).collect()).collect();
        for equation in 0..equations.len() {
            if !owners.contains(&Some(equation)) {
                claim(equation, &choices, &mut owners, &mut vec![false; equations.len()]);
            }
        }
    }
    let mut unknowns = vec![0; equations.len()];
    for (unknown, equation) in owners.into_iter().enumerate() {
        unknowns[equation.ok_or(unknown)?] = unknown;
    }
    Ok(unknowns)
}

/// Finds an unknown for `equation`, moving others along if need be: Kuhn's augmenting path.
fn claim(
    equation: usize,
    choices: &[Vec<usize>],
    owners: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    let free = choices[equation].iter().filter(|unknown| owners[**unknown].is_none()).take(1);
    for unknown in free.chain(&choices[equation]).copied().collect::<Vec<_>>() {
        let is_new = !std::mem::replace(&mut tried[unknown], true);
        if is_new && owners[unknown].is_none_or(|other| claim(other, choices, owners, tried)) {
            owners[unknown] = Some(equation);
            return true;
        }
    }
    false
}
