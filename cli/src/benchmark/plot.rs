//! Rates as an SVG chart. `benches/lmdb` includes this file too.

use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

const SIZE: (u32, u32) = (760, 360);
const LEGEND_WIDTH: u32 = 200;
const FONT: (&str, u32) = ("sans-serif", 17);
/// The scale is logarithmic if the rates differ by more than this factor.
const MAX_LINEAR_SPREAD: f64 = 50.0;
/// These stay apart for readers who are colour-blind.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(60, 60, 60),
    RGBColor(213, 94, 0),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Lines through evenly spaced points, or bars if there is only one point.
pub(crate) struct Plot<'a> {
    /// What differs between the points.
    pub(crate) setting: &'a str,
    pub(crate) points: Vec<String>,
    /// Each has a name, and transactions a second at each point.
    pub(crate) series: Vec<(String, Vec<f64>)>,
}

impl Plot<'_> {
    pub(crate) fn svg(&self) -> Drawn<String> {
        let rates = self.series.iter().flat_map(|series| &series.1);
        let (least, most) = rates.fold((f64::MAX, 1.0), |(least, most), rate| {
            (rate.clamp(1.0, least), rate.max(most))
        });
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
            area.fill(&WHITE)?;
            let (chart, legend) = area.split_horizontally(SIZE.0 - LEGEND_WIDTH);
            if self.points.len() > 1 && most > least * MAX_LINEAR_SPREAD {
                let rates = (least / 2.0..most * 2.0).log_scale();
                self.draw_chart(&chart, rates, "transactions a second (log)")?;
            } else {
                self.draw_chart(&chart, 0.0..most * 1.1, "transactions a second")?;
            }
            self.draw_legend(&legend)?;
            area.present()?;
        }
        Ok(svg)
    }

    fn draw_chart<R>(&self, area: &Area<'_>, rates: R, title: &str) -> Drawn<()>
    where
        R: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let count = self.points.len();
        let mut chart = ChartBuilder::on(area)
            .margin(15)
            .x_label_area_size(45)
            .y_label_area_size(75)
            .build_cartesian_2d(-0.5..count as f64 - 0.5, rates)?;
        let point = |x: &f64| match self.points.get(*x as usize) {
            Some(point) if x.fract() == 0.0 => point.clone(),
            _ => String::new(),
        };
        chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .label_style(FONT)
            .x_labels(count)
            .y_labels(8)
            .x_desc(self.setting)
            .y_desc(title)
            .x_label_formatter(&point)
            .y_label_formatter(&|rate| abbreviate(*rate))
            .draw()?;
        let width = 1.0 / self.series.len() as f64;
        for (index, (_, rates)) in self.series.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            if let [rate] = rates[..] {
                let x = |part: f64| (index as f64 + part) * width - 0.5;
                let corners = [(x(0.1), 0.0), (x(0.9), rate)];
                chart.draw_series([Rectangle::new(corners, colour.filled())])?;
            } else {
                let points = (0..).zip(rates).map(|(x, &y)| (f64::from(x), y.max(1.0)));
                let style = colour.filled().stroke_width(2);
                chart.draw_series(LineSeries::new(points, style).point_size(3))?;
            }
        }
        Ok(())
    }

    fn draw_legend(&self, area: &Area<'_>) -> Drawn<()> {
        for (index, (name, _)) in self.series.iter().enumerate() {
            let (colour, y) = (COLOURS[index % COLOURS.len()], 20 + 24 * index as i32);
            area.draw(&Rectangle::new([(0, y), (12, y + 12)], colour.filled()))?;
            area.draw(&Text::new(name.as_str(), (20, y), FONT))?;
        }
        Ok(())
    }
}

fn abbreviate(rate: f64) -> String {
    match rate {
        1e6.. => format!("{}M", (rate / 1e6) as f32),
        1e3.. => format!("{}k", (rate / 1e3) as f32),
        _ => format!("{}", rate as f32),
    }
}
