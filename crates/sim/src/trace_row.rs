//! The arrival on one row of a trace.

use std::str::FromStr;

use lightpath_model::{Network, NodeId, Protection, Route};
use lightpath_protection::online::Request;

use crate::Arrival;
use crate::trace_header::{Fault, Field, Header};

pub(crate) struct Row<'r> {
    pub(crate) header: &'r Header,
    pub(crate) cells: &'r csv::StringRecord,
    /// Commas do not part the cells, so one in a number is its decimal mark.
    pub(crate) has_decimal_commas: bool,
}

impl Row<'_> {
    /// `before` is the time of the arrival before it.
    pub(crate) fn arrival(&self, before: f64, network: &Network) -> Result<Arrival, Fault> {
        let request = self.request(network)?;
        let time = match self.header.column(Field::Time) {
            Some(_) => self.amount(Field::Time)?,
            None => before + self.amount(Field::Gap)?,
        };
        let holding = match self.header.column(Field::Holding) {
            Some(_) => self.amount(Field::Holding)?,
            None => self.amount(Field::Departure)? - time,
        };
        Ok(Arrival::new(time, holding, request))
    }

    fn request(&self, network: &Network) -> Result<Request, Fault> {
        let mut request = Request::new(self.node(Field::From, network)?, self.node(Field::To, network)?);
        let has = |field| !self.text(field).trim().is_empty();
        if has(Field::Rate) {
            request = request.with_rate(self.number(Field::Rate)?);
        }
        if has(Field::Mcfp) {
            request = request.with_mcfp(self.amount(Field::Mcfp)?);
        }
        if has(Field::Gbps) {
            request = request.with_gbps(self.amount(Field::Gbps)?);
        }
        if has(Field::Slots) {
            request = request.with_slots(self.number(Field::Slots)?);
        }
        if has(Field::Reach) {
            request = request.with_reach_km(self.amount(Field::Reach)?);
        }
        if has(Field::Protection) {
            request = request
                .with_protection(self.text(Field::Protection).trim().to_lowercase().parse::<Protection>()?);
        }
        if has(Field::Routes) {
            let routes = routes(self.text(Field::Routes), request.from(), network)?;
            request = request.with_routes(routes);
        }
        request.check(network)?;
        Ok(request)
    }

    fn text(&self, field: Field) -> &str {
        self.header.column(field).and_then(|column| self.cells.get(column.position)).unwrap_or_default()
    }

    fn refusal(&self, field: Field, what: &str) -> Fault {
        let heading = self.header.column(field).map_or("", |column| &column.heading);
        format!("`{heading}` is \"{}\", which is {what}", self.text(field)).into()
    }

    fn node(&self, field: Field, network: &Network) -> Result<NodeId, Fault> {
        let name = self.text(field);
        let spellings = [name, name.trim(), without_zero_fraction(name.trim())];
        spellings
            .iter()
            .find_map(|name| network.find_node(name))
            .ok_or_else(|| self.refusal(field, "no node"))
    }

    fn number<T: FromStr>(&self, field: Field) -> Result<T, Fault> {
        let text = self.text(field).trim();
        let text = if self.has_decimal_commas { &text.replace(',', ".") } else { text };
        without_zero_fraction(text).parse().map_err(|_| self.refusal(field, "no valid number"))
    }

    fn amount(&self, field: Field) -> Result<f64, Fault> {
        Ok(self.number::<f64>(field)?
            * self.header.column(field).and_then(|column| column.factor).unwrap_or(1.0))
    }
}

/// An array of floats holds the id or the count 7 as `7.0`.
fn without_zero_fraction(text: &str) -> &str {
    text.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(text)
}

fn routes(text: &str, from: NodeId, network: &Network) -> Result<Vec<Route>, Fault> {
    let link =
        |name: &String| network.find_link(name).ok_or(format!("`routes` has \"{name}\", which is no link"));
    let route = |names: &Vec<String>| -> Result<Route, Fault> {
        let links = names.iter().map(link).collect::<Result<Vec<_>, _>>()?;
        Ok(Route::from_links(network, from, links)?)
    };
    let lists: Vec<Vec<String>> = serde_json::from_str(text)
        .map_err(|_| format!("`routes` is \"{text}\", which is no JSON list of lists of links"))?;
    lists.iter().map(route).collect()
}
