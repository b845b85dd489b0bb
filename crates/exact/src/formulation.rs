use lightpath_model::{Objective, Protection};
use lightpath_protection::Feature;

/// Which integer program to solve.
///
/// Those *on given routes* use a demand's fixed `routes`, or else its cheapest disjoint pair and some
/// [shortest routes](crate::Ilp::with_routes). All but [`Ilp3`](Self::Ilp3) groom, and take any objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Formulation {
    /// Zang, Ou and Mukherjee's routes and wavelengths together, for dedicated protection.
    Ilp1,
    /// Their routes and wavelengths together for shared protection, with a backup for each failure.
    Ilp2,
    /// Their routing alone, followed by wavelength assignment. It finds the cheapest pairs demand by
    /// demand, or for the fewest wavelengths the least maximum load. It is infeasible if those routes cannot
    /// all get wavelengths, and proves nothing about shared plans.
    Ilp3,
    /// Their shared protection on given routes, with a backup for each failure.
    Ilp4,
    /// Their shared protection on given routes, with one backup for each connection.
    Ilp5,
    /// Fang and Somani's grooming on given routes: formulation I if shared, and II if dedicated.
    #[cfg_attr(feature = "serde", serde(rename = "ilp-grooming"))]
    Grooming,
    /// Wavelength assignment for dedicated protection, on a demand's fixed `routes` or else its cheapest
    /// disjoint pair. It is meant for the fewest wavelengths.
    #[cfg_attr(feature = "serde", serde(rename = "ilp-assignment"))]
    Assignment,
}

impl Formulation {
    /// Every formulation.
    pub const ALL: &[Self] =
        &[Self::Ilp1, Self::Ilp2, Self::Ilp3, Self::Ilp4, Self::Ilp5, Self::Grooming, Self::Assignment];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ilp1 => "ilp1",
            Self::Ilp2 => "ilp2",
            Self::Ilp3 => "ilp3",
            Self::Ilp4 => "ilp4",
            Self::Ilp5 => "ilp5",
            Self::Grooming => "ilp-grooming",
            Self::Assignment => "ilp-assignment",
        }
    }

    pub(crate) fn supports(self, feature: Feature) -> bool {
        match feature {
            Feature::Protection(Protection::Dedicated) => {
                !matches!(self, Self::Ilp2 | Self::Ilp4 | Self::Ilp5)
            }
            Feature::Protection(Protection::Shared) => !matches!(self, Self::Ilp1 | Self::Assignment),
            Feature::Objective(Objective::WavelengthLinks | Objective::Wavelengths)
            | Feature::FixedRoutes => true,
            Feature::Objective(Objective::Mlps { .. }) | Feature::Grooming => self != Self::Ilp3,
            _ => false,
        }
    }

    pub(crate) fn takes_any_route(self) -> bool {
        matches!(self, Self::Ilp1 | Self::Ilp2 | Self::Ilp3)
    }

    /// What to try when its model is too large.
    pub(crate) fn advice(self) -> &'static str {
        match self {
            Self::Ilp1 => "try `ilp3`, fewer wavelengths, a stronger solver, or `search` with its bound",
            Self::Ilp2 => {
                "try `ilp4` or `ilp5`, fewer wavelengths, a stronger solver, or `search` with its bound"
            }
            Self::Ilp3 => "try a stronger solver, or `greedy` or `search` with its bound",
            _ => "try fewer routes or wavelengths, a stronger solver, or `search` with its bound",
        }
    }
}

lightpath_model::by_name!(Formulation);
