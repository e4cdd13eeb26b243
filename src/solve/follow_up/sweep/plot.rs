//! Draws a sweep as SVG. Two panels, one above the other, plot the share of deleted vertices and the number of clusters
//! against the limit. Lengths are in pixels, and `y` grows downwards.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use super::{Sweep, SweepRow};
use crate::base::graph::Measure;
use crate::base::sort::SharedSort;

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 500.0;
/// The `x` of the panels' left and right edges.
const SIDES: [f64; 2] = [70.0, 615.0];
/// The `y` of each panel's top edge.
const TOPS: [f64; 2] = [35.0, 270.0];
const PANEL_HEIGHT: f64 = 175.0;
/// A step is at least the range of the data over this, so that the labels do not overlap. Rounding the ends may add a step.
const MOST_STEPS: f64 = 6.0;
/// A cap on the steps for extreme values. A step is kept near `1e307` or less, so the whole range of the floats takes 36 steps.
/// Any number above that would do.
const MOST_EXTREME_STEPS: f64 = 48.0;

/// The look of one panel.
struct Series {
    title: &'static str,
    /// Follows each label of the vertical axis.
    unit: &'static str,
    colour: &'static str,
    /// The least difference between two ticks of the vertical axis. A count needs whole ticks.
    least_step: f64,
}

const DELETED: Series = Series {
    title: "Share of the vertices deleted",
    unit: " %",
    colour: "#c0392b",
    least_step: 0.0,
};
const CLUSTERS: Series = Series {
    title: "Clusters, single vertices included",
    unit: "",
    colour: "#1f6fb2",
    least_step: 1.0,
};

impl Sweep {
    /// Draws the share of the vertices that are deleted, and the number of clusters, against the limit, as SVG.
    /// A hollow point is not proved optimal. An infinite limit is left out.
    pub fn write_plot(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{}", self.plot())
    }

    pub(crate) fn plot(&self) -> impl Display {
        Plot(self)
    }
}

struct Plot<'s>(&'s Sweep);

impl Display for Plot<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self(sweep) = self;
        let mut rows: Vec<_> = sweep.rows.iter().filter(|row| row.limit.is_finite()).collect();
        rows.shared_sort_by(|a, b| a.limit.total_cmp(&b.limit));
        let [least, greatest] =
            [rows.first(), rows.last()].map(|row| row.map_or(0.0, |row| row.limit));
        let limits = Axis::over(least, greatest, 0.0, SIDES);
        writeln!(
            out,
            "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{HEIGHT}' viewBox='0 0 {WIDTH} {HEIGHT}' \
             font-family='sans-serif' font-size='12' fill='#333'>\n<rect width='100%' height='100%' fill='white'/>"
        )?;
        let share =
            |row: &SweepRow| 100.0 * row.deleted as f64 / f64::from(sweep.vertex_count.max(1));
        write_panel(out, &DELETED, TOPS[0], &limits, &rows, &share)?;
        write_panel(out, &CLUSTERS, TOPS[1], &limits, &rows, &|row| row.clusters.into())?;
        let name =
            if sweep.measure == Measure::Distance { "Maximum distance" } else { "Threshold" };
        let ([left, right], foot) = (SIDES, HEIGHT - 14.0);
        writeln!(
            out,
            "<text x='{}' y='{foot}' text-anchor='middle' font-size='13'>{name}</text>",
            left.midpoint(right)
        )?;
        if rows.iter().any(|row| row.cost != row.lower_bound) {
            writeln!(
                out,
                "<text x='{right}' y='{foot}' text-anchor='end'>hollow: not proved optimal</text>"
            )?;
        }
        writeln!(out, "</svg>")
    }
}

/// Writes one panel: its title, the ticks of both axes, and a line through the `value` of each row, with a dot for each.
fn write_panel(
    out: &mut Formatter,
    series: &Series,
    top: f64,
    limits: &Axis,
    rows: &[&SweepRow],
    value: &dyn Fn(&SweepRow) -> f64,
) -> fmt::Result {
    let (Series { title, unit, colour, .. }, [left, right], bottom) =
        (series, SIDES, top + PANEL_HEIGHT);
    let greatest = rows.iter().map(|row| value(row)).fold(0.0, f64::max);
    let values = Axis::over(0.0, greatest, series.least_step, [bottom, top]);
    writeln!(
        out,
        "<text x='{left}' y='{}' font-size='14' font-weight='bold'>{title}</text>",
        top - 14.0
    )?;
    for (y, label) in values.ticks() {
        writeln!(out, "<path d='M{left} {y:.1}H{right}' stroke='#ddd'/>")?;
        writeln!(
            out,
            "<text x='{}' y='{:.1}' text-anchor='end'>{label}{unit}</text>",
            left - 9.0,
            y + 4.0
        )?;
    }
    for (x, label) in limits.ticks() {
        writeln!(out, "<path d='M{x:.1} {bottom}v5' stroke='#999'/>")?;
        writeln!(
            out,
            "<text x='{x:.1}' y='{}' text-anchor='middle'>{label}</text>",
            bottom + 19.0
        )?;
    }
    let place = |row: &SweepRow| (limits.place(row.limit), values.place(value(row)));
    write!(out, "<polyline fill='none' stroke='{colour}' stroke-width='2' points='")?;
    rows.iter().map(|row| place(row)).try_for_each(|(x, y)| write!(out, "{x:.1},{y:.1} "))?;
    writeln!(out, "'/>")?;
    for row in rows {
        let ((x, y), fill) =
            (place(row), if row.cost == row.lower_bound { colour } else { "white" });
        writeln!(
            out,
            "<circle cx='{x:.1}' cy='{y:.1}' r='3.5' fill='{fill}' stroke='{colour}' stroke-width='1.5'>\
             <title>{}: {} deleted, {} clusters</title></circle>",
            row.limit, row.deleted, row.clusters
        )?;
    }
    Ok(())
}

/// A linear axis whose ticks are at round values: the multiples of `step`.
struct Axis {
    /// The value at the first tick, divided by `step`.
    first: f64,
    /// The number of steps from the first tick to the last.
    steps: f64,
    /// 1, 2 or 5 times `10^exponent`.
    step: f64,
    exponent: i32,
    /// The coordinates of the first and the last tick in the picture.
    ends: [f64; 2],
}

impl Axis {
    /// An axis that covers the values from `least` to `greatest`, in one step at least. `1e-300` and `1e307` keep the step
    /// within the floats.
    fn over(least: f64, greatest: f64, least_step: f64, ends: [f64; 2]) -> Self {
        let span = if greatest > least { greatest - least } else { least.abs().max(1.0) };
        let wanted = (span / MOST_STEPS).clamp(least_step.max(1e-300), 1e307);
        let exponent = libm::log10(wanted).floor();
        // The least round step that is at least `wanted`. A step of 10 carries into the exponent.
        let sizes = [(1.0, 0), (2.0, 0), (5.0, 0), (10.0, 1)]
            .map(|(size, carry)| (size * libm::exp10(exponent), carry));
        let (step, carry) = sizes.into_iter().find(|&(size, _)| size >= wanted).unwrap_or(sizes[3]);
        // The tolerance keeps a value that lies on a tick from adding a step through rounding error.
        let (first, last) = ((least / step + 1e-9).floor(), (greatest / step - 1e-9).ceil());
        Self {
            first,
            steps: (last - first).clamp(1.0, MOST_EXTREME_STEPS),
            step,
            exponent: exponent as i32 + carry,
            ends,
        }
    }

    /// The coordinate of `value` in the picture.
    fn place(&self, value: f64) -> f64 {
        self.ends[0] + (self.ends[1] - self.ends[0]) * (value / self.step - self.first) / self.steps
    }

    /// The coordinate and the label of each tick.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        (0..=self.steps as u32).map(|index| {
            let value = (self.first + f64::from(index)) * self.step;
            // As many decimals as the step has, unless that would make a long label.
            let label = match self.exponent {
                -6..=8 => format!("{value:.0$}", (-self.exponent).max(0) as usize),
                _ => format!("{value:.1e}"),
            };
            (self.place(value), label)
        })
    }
}
