use lightpath_model::Network;
use lightpath_routing::{PathMatrix, RouteOrder, RoutingError};

/// The path matrix of the built-in provisioners, with the defaults of the command line.
///
/// ```
/// use lightpath::online::MatrixOptions;
/// use lightpath::routing::RouteOrder;
///
/// let options = MatrixOptions::new().with_k1(5).with_route_order(RouteOrder::Hops).with_backups(false);
/// assert_eq!(options.to_string(), "5 routes by hops");
/// let matrix = options.matrix(lightpath::samples::nsfnet().network())?;
/// # Ok::<(), lightpath::routing::RoutingError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatrixOptions {
    k1: Option<usize>,
    k2: usize,
    order: Option<RouteOrder>,
    is_linear: bool,
    has_backups: bool,
}

impl MatrixOptions {
    /// 20 working routes for each node pair, each with 10 backups, ranked by cost.
    pub fn new() -> Self {
        Self { k1: None, k2: 10, order: None, is_linear: false, has_backups: true }
    }

    /// Sets the number of working routes.
    #[must_use]
    pub fn with_k1(self, k1: usize) -> Self {
        Self { k1: Some(k1), ..self }
    }

    /// Sets the number of backups of each.
    #[must_use]
    pub fn with_k2(self, k2: usize) -> Self {
        Self { k2, ..self }
    }

    /// Sets what ranks the routes. The default is their cost. Lengths break ties.
    #[must_use]
    pub fn with_route_order(self, order: RouteOrder) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Makes it [`PathMatrix::linear`], which has 60 routes by default.
    #[must_use]
    pub fn with_linear(self, is_linear: bool) -> Self {
        Self { is_linear, ..self }
    }

    /// Says whether any request may need a backup. If not, none are listed.
    #[must_use]
    pub fn with_backups(self, has_backups: bool) -> Self {
        Self { has_backups, ..self }
    }

    /// The matrix, which costs nothing until it is used.
    ///
    /// # Errors
    /// If a number is out of range, or the order is by length and a link has none.
    pub fn matrix(&self, network: &Network) -> Result<PathMatrix, RoutingError> {
        let matrix = if self.is_linear {
            PathMatrix::linear(network, self.k1())?
        } else if self.has_backups && self.k2 == 0 {
            let allowed = "at least 1, or there is no backup";
            return Err(RoutingError::InvalidParameter { parameter: "k2", value: "0".to_owned(), allowed });
        } else {
            let whole = PathMatrix::dpm(network, self.k1(), self.k2)?;
            if self.has_backups { whole } else { PathMatrix::dpm(network, self.k1(), 0)? }
        };
        match self.order {
            Some(order) => matrix.with_order(order),
            None => Ok(matrix),
        }
    }

    fn k1(&self) -> usize {
        self.k1.unwrap_or(if self.is_linear { 60 } else { 20 })
    }
}

impl Default for MatrixOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// Its shape in words, for the label of a study.
impl std::fmt::Display for MatrixOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.is_linear, self.has_backups) {
            (true, _) => write!(f, "LB {}", self.k1())?,
            (false, true) => write!(f, "DPM {} x {}", self.k1(), self.k2)?,
            (false, false) => write!(f, "{} routes", self.k1())?,
        }
        self.order.map_or(Ok(()), |order| write!(f, " by {order}"))
    }
}
