//! Strongly connected components (SCCs), for the compiler's graphs and the runtime's forests. This is Tarjan's algorithm
//! ("Depth-first search and linear graph algorithms", 1972) with an explicit stack.

use alloc::vec::Vec;

/// Set in an entry of `numbers` while the vertex is on Tarjan's stack. The other bits are its index there.
const ON_STACK: u32 = 1 << 31;

/// Finds the components that `roots` reach, in a graph of `vertex_count` vertices. `index_of` gives a vertex's dense
/// index, or `None` to leave the vertex out.
///
/// `visit` gets the members of each component in the order of their discovery, and whether it contains a cycle. A
/// component is visited after all those that it reaches.
///
/// Returns for each dense index the vertex's 1-based position in the concatenation of the components, each reversed, or 0
/// if it is unreachable.
pub fn visit_components<Vertex: Copy, Successors: Iterator<Item = Vertex>>(
    vertex_count: usize,
    mut roots: impl Iterator<Item = Vertex>,
    index_of: impl Fn(Vertex) -> Option<usize>,
    successors: impl Fn(Vertex) -> Successors,
    mut visit: impl FnMut(&[Vertex], bool),
) -> Vec<u32> {
    let (mut numbers, mut finished_count) = (alloc::vec![0; vertex_count], 0);
    // Each entry of `path` has a vertex's unvisited successors, its index in `stack`, and its low link.
    let mut path: Vec<(Successors, usize, usize)> = Vec::new();
    let mut stack = Vec::new();
    loop {
        let next = match path.last_mut() {
            Some((successors, _, _)) => successors.next(),
            None => roots.next(),
        };
        let mut reached_index = usize::MAX;
        if let Some(vertex) = next {
            let Some(index) = index_of(vertex) else { continue };
            let number = &mut numbers.as_mut_slice()[index];
            if *number == 0 {
                *number = ON_STACK | stack.len() as u32;
                path.push((successors(vertex), stack.len(), usize::MAX));
                stack.push(vertex);
            } else if *number & ON_STACK != 0 {
                reached_index = (*number & !ON_STACK) as usize;
            }
        } else {
            let Some((_, index, low_link)) = path.pop() else { return numbers };
            if low_link < index {
                reached_index = low_link;
            } else {
                visit(&stack[index..], low_link == index);
                for member in stack.drain(index..).rev() {
                    finished_count += 1;
                    numbers[index_of(member).unwrap_or_default()] = finished_count;
                }
            }
        }
        if reached_index != usize::MAX
            && let Some((_, _, low_link)) = path.last_mut()
        {
            *low_link = reached_index.min(*low_link);
        }
    }
}
