//! The traffic or the links in a matrix.

use std::collections::BTreeMap;
use std::rc::Rc;

use lightpath_model::limits::MAX_LINKS;

use super::grid::{Crossing, Entries, MatrixCells};
use super::number::Notation;
use crate::columns::{Heading, Sense, Stated};
use crate::draft::{Direction, Draft, LinkDraft, NodeDraft};
use crate::error::Result;
use crate::place::Spot;
use crate::traffic::{Flow, Flows, Keys, Volume};
use crate::units::{km_per, to_millimetres, weight_per};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, Setting, WarningKind};

/// What a matrix is said to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Traffic,
    Lengths,
    Costs,
    Wavelengths,
    /// Which nodes are joined, and nothing more.
    Links,
}

/// The options call the cells of a matrix by this heading.
const HEADING: &str = "matrix";

fn stated(options: &ReadOptions, is_of_links: bool) -> Option<(Stated, Content)> {
    options.stated(HEADING).find_map(|stated| match stated.role {
        ColumnRole::Length if is_of_links => Some((stated, Content::Lengths)),
        ColumnRole::Cost if is_of_links => Some((stated, Content::Costs)),
        ColumnRole::Wavelengths if is_of_links => Some((stated, Content::Wavelengths)),
        ColumnRole::Ignore if is_of_links => Some((stated, Content::Links)),
        ColumnRole::Traffic if !is_of_links => Some((stated, Content::Traffic)),
        _ => None,
    })
}

pub(super) fn is_stated(options: &ReadOptions, is_of_links: bool) -> bool {
    stated(options, is_of_links).is_some()
}

/// What the nearest caption that says anything says.
pub(super) fn captioned(grid: &MatrixCells<'_>) -> Option<Content> {
    grid.captions().into_iter().take(50).map(Heading::new).find_map(|caption| {
        let has_word = |words: &[&str]| words.iter().any(|word| caption.has_word(word));
        let has_bit_rate = caption.unit(ColumnRole::Traffic).is_some();
        if caption.has_any(&[Sense::Traffic, Sense::Service, Sense::Connections]) || has_bit_rate {
            Some(Content::Traffic)
        } else if caption.is_length() {
            Some(Content::Lengths)
        } else if has_word(&["cost", "costs"]) {
            Some(Content::Costs)
        } else {
            has_word(&["adjacency", "connectivity", "topology"]).then_some(Content::Links)
        }
    })
}

pub(super) fn add_traffic<'s>(
    grid: &MatrixCells<'s>,
    flows: &mut Flows<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    if let Some((stated, _)) = stated(options, false) {
        warnings.note_applied(stated);
    }
    let Entries { nodes, mut cells, .. } = grid.entries(warnings)?;
    cells.retain(|Crossing { ends: [from, to], cell, .. }| {
        !(cell.is_no_amount() || from == to && cell.is_nothing())
    });
    let captions: Vec<_> =
        grid.captions().into_iter().take(50).map(|text| (text, Heading::new(text))).collect();
    let unit =
        captions.iter().find_map(|(_, caption)| caption.unit(ColumnRole::Traffic).or(caption.gbps_each));
    let names_unit = |caption: &Heading| {
        caption.has_unknown_unit() && (caption.has(Sense::Traffic) || caption.has(Sense::ForeignUnit))
    };
    let is_weight = |text: &str| {
        weight_per(text.trim_start_matches(|c: char| c.is_ascii_digit() || "., ".contains(c))).is_some()
    };
    let are_weights = options.is_for_simulation
        && unit.is_none()
        && (captions.iter().any(|(_, caption)| caption.is_weight())
            || cells.iter().any(|crossing| is_weight(&crossing.cell.text)));
    if let Some((text, _)) =
        captions.iter().find(|(_, caption)| unit.is_none() && !are_weights && names_unit(caption))
    {
        warnings.unknown_unit(text, grid.spot());
    }
    let notation = Notation::of(grid.sheet, cells.iter().map(|crossing| crossing.cell), options);
    for Crossing { ends, cell, row } in cells {
        let (ends, spot) = (ends.map(|end| nodes[end].0.clone()), grid.sheet.spot(row));
        if are_weights {
            let (weight, unit) = notation.number(cell, &ends[1], spot, weight_per)?;
            let weight = Some(weight * unit.unwrap_or(1.0));
            flows.add(Flow { weight, ..Flow::new(ends, Volume::OneConnection, spot) })?;
            continue;
        }
        for (count, volume) in notation.traffic(cell, &ends[1], spot, unit)? {
            flows.add(Flow { count, ..Flow::new(ends.clone(), volume, spot) })?;
        }
    }
    flows.is_matrix = true;
    if !grid.has_names() {
        flows.keys = Keys::counted(nodes.len());
    }
    Ok(())
}

/// What a matrix has for a link, one way.
struct LinkFigure {
    value: f64,
    /// The position of its cell.
    crossing: usize,
}

pub(super) fn add_links<'s>(
    grid: &MatrixCells<'s>,
    draft: &mut Draft<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let Entries { nodes, cells, one_sided } = grid.entries(warnings)?;
    for (name, spot) in one_sided.into_iter().map(|node| &nodes[node]) {
        warnings.add(WarningKind::Name, *spot, format_args!("\"{name}\" is on one side of the matrix only"));
    }
    let unit =
        grid.captions().into_iter().take(50).find_map(|text| Heading::new(text).unit(ColumnRole::Length));
    let mut figures = figures(grid, &cells, &nodes, unit, options)?;
    drop_stand_ins_for_infinity(&mut figures, grid, warnings);
    let content = content(grid, &figures, unit.is_some(), options, warnings);
    if draft.nodes.is_empty() {
        for (key, spot) in &nodes {
            draft.add_node(NodeDraft { key: key.to_string(), spot: *spot, ..NodeDraft::default() })?;
        }
    }
    let is_triangle = figures.keys().all(|[a, b]| a < b) || figures.keys().all(|[a, b]| a > b);
    for (&[a, b], figure) in &figures {
        let back = figures.get(&[b, a]).map(|back| back.value);
        if a > b && back.is_some() {
            continue;
        }
        let (ends, spot) =
            ([a, b].map(|end| nodes[end].0.to_string()), grid.sheet.spot(cells[figure.crossing].row));
        let ([from, to], value) = (&ends, figure.value);
        match back {
            None if !is_triangle => {
                let message = format_args!(
                    "the link from \"{from}\" to \"{to}\" has no opposite, and gets a fibre back"
                );
                warnings.add(WarningKind::OneWayLinks, spot, message);
            }
            Some(back) if back != value => {
                let message =
                    format_args!("the matrix has {value} from \"{from}\" to \"{to}\", but {back} back");
                warnings.add(WarningKind::Assumed, spot, message);
            }
            _ => {}
        }
        let [smaller, larger] = [value.min(back.unwrap_or(value)), value.max(back.unwrap_or(value))];
        draft.add_link(LinkDraft {
            ends,
            direction: Direction::TwoWay,
            length_km: (content == Content::Lengths).then_some(larger),
            cost: (content == Content::Costs).then_some(larger),
            wavelengths: (content == Content::Wavelengths).then_some(smaller as usize),
            spot,
            ..LinkDraft::default()
        })?;
    }
    if draft.links.is_empty() {
        return Err(grid.spot().error("the matrix holds no link"));
    }
    if nodes.len() > 4 && draft.links.len() == nodes.len() * (nodes.len() - 1) / 2 {
        let message =
            "the matrix joins every two nodes by a link; it may hold traffic, or the lengths of routes";
        warnings.add(WarningKind::Assumed, grid.spot(), message);
    }
    Ok(())
}

/// The cells that stand for links, by their row's and their column's node.
fn figures(
    grid: &MatrixCells<'_>,
    cells: &[Crossing<'_>],
    nodes: &[(Rc<str>, Spot<'_>)],
    unit: Option<f64>,
    options: &ReadOptions,
) -> Result<BTreeMap<[usize; 2], LinkFigure>> {
    let notation = Notation::of(grid.sheet, cells.iter().map(|crossing| crossing.cell), options);
    // Where there are no numbers, an "x" marks a link. Among numbers it strikes one out.
    let is_marked = cells.iter().all(|crossing| crossing.cell.is_nothing());
    let mut figures = BTreeMap::new();
    for (position, crossing) in
        cells.iter().enumerate().filter(|(_, crossing)| crossing.ends[0] != crossing.ends[1])
    {
        let (cell, spot) = (crossing.cell, grid.sheet.spot(crossing.row));
        let value = match cell.is_nothing() {
            true if is_marked && cell.text.eq_ignore_ascii_case("x") => 1.0,
            true => continue,
            false => match notation.number(cell, &nodes[crossing.ends[1]].0, spot, km_per)? {
                (-1.0 | 0.0, _) => continue,
                (value, own_unit) => {
                    own_unit.or(unit).filter(|&km| km != 1.0).map_or(value, |km| to_millimetres(value * km))
                }
            },
        };
        if figures.len() == 2 * MAX_LINKS {
            return Err(ReadError::too_many("links", MAX_LINKS).at(spot));
        }
        figures.insert(crossing.ends, LinkFigure { value, crossing: position });
    }
    Ok(figures)
}

/// Programs without an infinity write 9999 or 1000000 where there is no link.
fn drop_stand_ins_for_infinity(
    figures: &mut BTreeMap<[usize; 2], LinkFigure>,
    grid: &MatrixCells<'_>,
    warnings: &mut Warnings,
) {
    let values = || figures.values().map(|figure| figure.value);
    let largest = values().fold(0.0, f64::max);
    let next = values().filter(|&value| value < largest).fold(0.0, f64::max);
    let is_power_of_ten = |value: f64| value.log10().fract() == 0.0;
    let is_round = (largest >= 999.0 && is_power_of_ten(largest + 1.0))
        || (largest >= 1e5 && is_power_of_ten(largest))
        || [32_767.0, 65_535.0].contains(&largest)
        || largest >= f64::from(i32::MAX);
    if is_round && next > 0.0 && (largest > 5.0 * next || largest >= 9999.0) {
        figures.retain(|_, figure| figure.value < largest);
        warnings.add(
            WarningKind::Assumed,
            grid.spot(),
            format_args!("{largest} in the matrix is read as no link"),
        );
    }
}

fn content(
    grid: &MatrixCells<'_>,
    figures: &BTreeMap<[usize; 2], LinkFigure>,
    has_unit: bool,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Content {
    if let Some((stated, content)) = stated(options, true) {
        warnings.note_applied(stated);
        return content;
    }
    match captioned(grid) {
        Some(Content::Costs) => Content::Costs,
        _ if has_unit => Content::Lengths,
        _ if figures.values().all(|figure| figure.value == 1.0) => Content::Links,
        _ => {
            let message =
                format_args!("the matrix is read as lengths in kilometres; its heading is `{HEADING}`");
            warnings.add(WarningKind::Assumed, grid.spot(), message).settled_by(Setting::Columns);
            Content::Lengths
        }
    }
}
