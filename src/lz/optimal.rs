//! The parser of levels 7 to 9: the cheapest path through a stretch of the block, where each literal and each
//! length of each match is an edge.
//!
//! Only the cheapest way into each position is kept, with the recent distances that it brings, so the path is
//! very good rather than provably best.

use super::finder::Lookup;
use super::prices::Prices;
use super::sequence::{MIN_MATCH, Match, POSITION_BITS, Sequence};
use super::streams::Sink;
use super::symbols::{LITERALS_ESCAPE, Recent};
use crate::simd::Kernels;
use crate::wire::reserve_total;

/// The most positions in a stretch, and the fewest between updates of the prices.
const STRETCH: usize = 4 << 10;
/// No edge is this long: the highest `long_enough`.
const MAX_EDGE: usize = 256;

/// The last edge of a path: from the top, the price of the whole path, the length and the distance, which is
/// zero for a literal. So the cheaper of two is their minimum, and a run of lengths is one vector loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    const NONE: Self = Self(u64::MAX);
    const LEN_SHIFT: u32 = POSITION_BITS;

    #[inline(always)]
    fn new(price: u32, edge: Match) -> Self {
        Self(u64::from(price) << 32 | (edge.len as u64) << Self::LEN_SHIFT | edge.distance as u64)
    }

    #[inline(always)]
    fn price(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    fn edge(self) -> Match {
        let low = self.0 as u32 as usize;
        Match { len: low >> Self::LEN_SHIFT, distance: low % (1 << Self::LEN_SHIFT) }
    }
}

/// What the cheapest path leaves behind at a position.
#[derive(Clone, Copy)]
struct State {
    /// Literals since the last match.
    run: u32,
    recent: Recent,
}

#[derive(Default)]
pub struct Paths {
    /// Both are indexed from the start of the stretch.
    arrivals: Vec<Arrival>,
    states: Vec<State>,
    /// For each literal count in a token and each length: an edge with no distance, priced for those two.
    edges: Vec<[Arrival; MAX_EDGE]>,
    /// The matches of the cheapest path and where they start, last first.
    path: Vec<(usize, Match)>,
}

impl Paths {
    /// Takes now all the memory that any block could need.
    pub fn reserve(&mut self) {
        reserve_total(&mut self.arrivals, STRETCH + MAX_EDGE);
        reserve_total(&mut self.states, STRETCH);
        reserve_total(&mut self.edges, LITERALS_ESCAPE + 1);
        reserve_total(&mut self.path, STRETCH / MIN_MATCH + 1);
    }

    #[inline(always)]
    pub fn parse(&mut self, search: &mut Lookup<impl Kernels>, sink: &mut Sink) {
        let block = search.block;
        let mut prices = Prices::new(block);
        self.arrivals.clear();
        self.arrivals.resize(STRETCH + MAX_EDGE, Arrival::NONE);
        let mut position = 1;
        let mut anchor = 0;
        let mut next_update = 0;
        while position < search.end() {
            if position >= next_update {
                prices.update();
                self.price_edges(&prices);
                next_update = position + STRETCH;
            }
            let end = self.find_path(search, &prices, position, position - anchor);
            for &(start, found) in self.path.iter().rev() {
                let sequence = Sequence::new(start - anchor, found);
                sink.push(sequence);
                prices.learn_literals(&block[anchor.max(position)..start]);
                prices.learn(sequence);
                anchor = start + found.len;
            }
            prices.learn_literals(&block[anchor.max(position)..end]);
            position = end;
        }
    }

    #[inline(always)]
    fn price_edges(&mut self, prices: &Prices) {
        self.edges.resize(LITERALS_ESCAPE + 1, [Arrival::NONE; MAX_EDGE]);
        for (run, edges) in self.edges.iter_mut().enumerate() {
            for (len, edge) in edges.iter_mut().enumerate().skip(MIN_MATCH) {
                *edge = Arrival::new(prices.len(run, len), Match { len, distance: 0 });
            }
        }
    }

    /// Fills `self.path` for the stretch from `start`, which follows `run` literals, and returns where it
    /// ends.
    #[inline(always)]
    fn find_path(
        &mut self,
        search: &mut Lookup<impl Kernels>,
        prices: &Prices,
        start: usize,
        run: usize,
    ) -> usize {
        let block = search.block;
        let long_enough = search.settings.long_enough;
        self.path.clear();
        self.states.clear();
        self.arrivals[0] = Arrival::new(prices.run(run), Match::default());
        let mut here = 0;
        let mut state = State { run: run as u32, recent: prices.recent };
        let mut longest = Match::default();
        while here < STRETCH && start + here < search.end() {
            self.states.push(state);
            let position = start + here;
            let price = self.arrivals[here].price();
            let run = state.run as usize;
            let edges = &self.edges[run.min(LITERALS_ESCAPE)];
            let arrivals = &mut self.arrivals[here..];

            let literal = price + prices.literal(block[position]) + prices.run(run + 1) - prices.run(run);
            arrivals[1] = arrivals[1].min(Arrival::new(literal, Match { len: 1, distance: 0 }));
            // Matches come cheapest distance first, so each needs edges only for the lengths that it adds.
            longest = Match { len: MIN_MATCH - 1, distance: 0 };
            search.matches(position, state.recent, |found| {
                if found.len < long_enough {
                    let price = price + prices.distance(state.recent, found.distance);
                    let base = Arrival::new(price, Match { len: 0, ..found });
                    let lens = longest.len + 1..found.len + 1;
                    for (arrival, edge) in arrivals[lens.clone()].iter_mut().zip(&edges[lens]) {
                        *arrival = Arrival(arrival.0.min(base.0 + edge.0));
                    }
                }
                longest = found;
            });
            if longest.len >= long_enough {
                self.path.push((position, longest));
                break;
            }
            here += 1;
            state = self.state_after(here);
        }

        let mut back = here;
        while back > 0 {
            let edge = self.arrivals[back].edge();
            back -= edge.len;
            if edge.distance > 0 {
                self.path.push((start + back, edge));
            }
        }
        self.arrivals[..here + long_enough].fill(Arrival::NONE);
        start + here + if longest.len >= long_enough { longest.len } else { 0 }
    }

    /// The state at `here`, now that no cheaper way into it can turn up.
    #[inline(always)]
    fn state_after(&self, here: usize) -> State {
        let edge = self.arrivals[here].edge();
        let mut state = self.states[here - edge.len];
        if edge.distance == 0 {
            state.run += 1;
        } else {
            state.run = 0;
            state.recent.classify(edge.distance as u32);
        }
        state
    }
}
