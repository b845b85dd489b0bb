use lightpath_model::{DemandId, Instance, Plan};

use crate::online::{LiveNetwork, Move, MoveError, Request};
use crate::options::PlanOptions;
use crate::placing::Placement;
use crate::search::{Purpose, resume};

/// Where the search would have the connections.
pub(super) struct Target {
    /// Of those that are not there yet.
    pub(super) moves: Vec<Move>,
    pub(super) newcomer: Option<Placement>,
}

impl Target {
    /// `None` if the search finds no state that serves them all.
    pub(super) fn search(
        live: &LiveNetwork,
        newcomer: Option<&Request>,
        options: &PlanOptions,
        purpose: Purpose,
    ) -> Result<Option<Self>, MoveError> {
        if !live.down().is_empty() {
            return Err(MoveError::Outage);
        }
        newcomer.map_or(Ok(()), |request| live.check(request))?;
        // Each connection is a demand of its own, at its position.
        let requests = live.connections().map(|connection| connection.request()).chain(newcomer);
        let demands =
            requests.enumerate().map(|(position, request)| request.to_demand(&position.to_string()));
        let instance = Instance::new(live.network().clone(), demands)?;
        let mut start: Vec<_> =
            live.connections().map(|connection| live.movable_placement(connection)).collect();
        let fixed = live.connections().enumerate().filter(|&(position, _)| start[position].is_none());
        let fixed: Vec<_> =
            fixed.map(|(position, c)| c.to_connection(live.network(), DemandId::new(position))).collect();
        start.extend(newcomer.map(|_| None));

        let kept = Plan::new(&instance, live.protection(), fixed, Vec::new());
        // Best effort lets a fixed connection miss its `mcfp`. The others are checked when they are moved.
        let is_exposed = kept.figures(&instance).exposed > 0;
        let options =
            options.clone().with_protection(live.protection()).with_best_effort(is_exposed).with_kept(kept);
        let Some(mut places) = resume(&instance, &options, live.accounting(), &start, purpose)? else {
            return Ok(None);
        };
        let newcomer = newcomer.and_then(|_| places.pop()?);
        let changed = live.connections().zip(places).zip(start).filter(|((_, new), old)| new != old);
        let moves =
            changed.filter_map(|((connection, new), _)| Some(Move::new(connection.id(), new?))).collect();
        Ok(Some(Self { moves, newcomer }))
    }
}
