use super::table::probability;
use crate::{Point, Study};

/// The plot's edges.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 690.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 380.0;
/// Okabe and Ito's colours, which colour-blind readers tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000", "#56b4e9"];

/// An SVG of blocking against load, with a line for each study and a bar for each interval.
///
/// The blocking is on a logarithmic scale. Where nothing was blocked, an arrow points down from the top of
/// the interval.
pub fn chart<'a>(studies: impl IntoIterator<Item = &'a Study>) -> String {
    let studies: Vec<&Study> = studies.into_iter().collect();
    let axes = Axes::around(studies.iter().flat_map(|study| study.points()));
    let height = BOTTOM + 60.0 + 20.0 * studies.len() as f64;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='{height}' viewBox='0 0 720 {height}' \
         font-family='sans-serif' font-size='13' role='img'>\n<title>Blocking against load</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    svg += &axes.draw();
    for (position, (study, colour)) in studies.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let mut points: Vec<&Point> = study.points().iter().collect();
        points.sort_by(|a, b| a.load().total_cmp(&b.load()));
        let blocked = points.iter().filter(|point| point.blocked() > 0);
        let line: String =
            blocked.map(|p| format!("{:.1},{:.1} ", axes.x(p.load()), axes.y(p.blocking()))).collect();
        let key = BOTTOM + 60.0 + 20.0 * position as f64;
        let dashes = if position < COLOURS.len() { "" } else { " stroke-dasharray='5 3'" };
        svg += &format!("<g stroke='{colour}' fill='{colour}' stroke-width='1.5'{dashes}>\n");
        svg += &format!("<polyline fill='none' points='{}'/>\n", line.trim_end());
        svg.extend(points.iter().map(|point| mark(&axes, point)));
        svg += &format!("<path d='M{LEFT} {key}h24' stroke-width='3'/></g>\n");
        svg += &text(LEFT + 32.0, key + 4.0, "start", study.label());
    }
    svg + "</svg>\n"
}

fn mark(axes: &Axes, point: &Point) -> String {
    let (x, [low, high]) = (axes.x(point.load()), point.blocking_interval().map(|end| axes.y(end)));
    let title = format!("<title>{} Erlang: {}</title>", point.load(), probability(point.blocking()));
    if point.blocked() == 0 {
        return format!(
            "<path fill='none' d='M{x:.1} {high:.1}m-4 0h8m-4 0v16m-4 -5l4 5l4 -5'>{title}</path>\n"
        );
    }
    let y = axes.y(point.blocking());
    format!(
        "<path d='M{x:.1} {high:.1}m-4 0h8m-4 0V{low:.1}m-4 0h8'/><circle cx='{x:.1}' cy='{y:.1}' r='3'>{title}</circle>\n"
    )
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    let plain: String =
        content.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
    let escaped = plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{escaped}</text>\n")
}

struct Axes {
    /// The loads at the ends, in steps between two ticks.
    ticks: [f64; 2],
    step: f64,
    /// The powers of ten at the ends.
    decades: [f64; 2],
}

impl Axes {
    fn around<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Self {
        let range = |values: &mut dyn Iterator<Item = f64>| {
            let first = values.next().unwrap_or(1.0);
            values.fold([first; 2], |[least, most], value| [least.min(value), most.max(value)])
        };
        let [least, most] = range(&mut points.clone().map(Point::load));
        let rough = (most - least).max(most / 20.0) / 8.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|m| m * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let ends = points.flat_map(Point::blocking_interval).filter(|&end| end > 0.0);
        let [low, high] = range(&mut ends.map(f64::log10));
        Self {
            ticks: [(least / step - 0.2).floor().max(0.0), (most / step + 0.2).ceil()],
            step,
            decades: [(low - 0.25).floor().max(-20.0), high.ceil().max(-19.0)],
        }
    }

    fn x(&self, load: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * (load / self.step - self.ticks[0]) / (self.ticks[1] - self.ticks[0])
    }

    fn y(&self, blocking: f64) -> f64 {
        let share = (blocking.log10() - self.decades[0]) / (self.decades[1] - self.decades[0]);
        BOTTOM - (BOTTOM - TOP) * share.clamp(0.0, 1.0)
    }

    fn draw(&self) -> String {
        let mut svg = String::new();
        for decade in self.decades[0] as i32..=self.decades[1] as i32 {
            let y = self.y(10f64.powi(decade));
            svg += &format!("<path d='M{LEFT} {y:.1}H{RIGHT}' stroke='#ddd'/>\n");
            svg += &text(
                LEFT - 8.0,
                y + 4.0,
                "end",
                &if decade == 0 { "1".to_owned() } else { format!("1e{decade}") },
            );
        }
        let decimals = -self.step.log10().floor().min(0.0) as usize;
        for load in (self.ticks[0] as u64..=self.ticks[1] as u64).map(|tick| tick as f64 * self.step) {
            svg += &format!("<path d='M{:.1} {TOP}V{BOTTOM}' stroke='#ddd'/>\n", self.x(load));
            svg += &text(self.x(load), BOTTOM + 18.0, "middle", &format!("{load:.decimals$}"));
        }
        svg += &format!("<path d='M{LEFT} {TOP}V{BOTTOM}H{RIGHT}' fill='none' stroke='#333'/>\n");
        svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", "offered load (Erlang)");
        let label = text(-(TOP + BOTTOM) / 2.0, 18.0, "middle", "blocking probability");
        svg + &format!("<g transform='rotate(-90)'>{label}</g>\n")
    }
}
