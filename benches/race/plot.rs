//! The plot of docs/performance.md: each program's speed beside SPITBOL's, on a log scale.

use crate::programs::Group;
use crate::report::Results;

const WIDTH: f64 = 720.0;
const LEFT: f64 = 150.0;
const RIGHT: f64 = WIDTH - 50.0;
const TOP: f64 = 64.0;
const LINE: f64 = 19.0;
const OURS: &str = "#0b62a4";
const PEER: &str = "#b85c00";

/// A line of the plot: a heading, or a program with the speeds of smal and CSNOBOL4.
struct Line {
    label: String,
    speeds: Option<(f64, Option<f64>)>,
}

pub fn draw(results: &Results) -> String {
    let mut lines = Vec::new();
    for (title, group) in [
        ("SPITBOL's own", Group::Real),
        ("SNOBOL4, not tuned on", Group::Untuned),
        ("SNOBOL4, tuned on", Group::Snobol4),
        ("SMAL", Group::Smal),
    ] {
        lines.push(Line { label: title.to_owned(), speeds: None });
        let mut speeds: Vec<_> = (results.group(group).iter())
            .filter_map(|row| {
                let ours = row.speed_over(row.spitbol)?;
                Some((row.program.job(), ours, row.speed_over(row.csnobol4).map(|speed| ours / speed)))
            })
            .collect();
        speeds.sort_by(|a, b| b.1.total_cmp(&a.1));
        lines.extend(speeds.into_iter().map(|(label, a, b)| Line { label, speeds: Some((a, b)) }));
    }
    let octaves = || {
        lines
            .iter()
            .filter_map(|line| line.speeds)
            .flat_map(|(ours, peer)| peer.into_iter().chain([ours]))
            .map(f64::log2)
    };
    let low = octaves().fold(-1.0, f64::min).floor();
    let high = octaves().fold(1.0, f64::max).ceil();
    let x = |speed: f64| LEFT + (speed.log2() - low) / (high - low) * (RIGHT - LEFT);
    let bottom = TOP + LINE * lines.len() as f64;
    let height = bottom + 32.0;

    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#),
        text(16.0, 24.0, r#"font-size="15" font-weight="bold""#, "Speed as a multiple of SPITBOL's"),
        text(LEFT, 48.0, &format!(r#"fill="{OURS}""#), "● smal"),
        text(LEFT + 70.0, 48.0, &format!(r#"fill="{PEER}""#), "○ CSNOBOL4"),
    ];
    for octave in low as i32..=high as i32 {
        let at = x(2f64.powi(octave));
        let (colour, label) = match octave {
            ..0 => ("#ddd", format!("1/{}", 1u64 << -octave)),
            0 => ("#333", "SPITBOL".to_owned()),
            1.. => ("#ddd", format!("{}×", 1u64 << octave)),
        };
        svg.push(format!(r#"<path d="M{at:.1} {TOP}V{bottom}" stroke="{colour}"/>"#));
        svg.push(text(at, bottom + 18.0, r#"text-anchor="middle""#, &label));
    }
    for (index, line) in lines.iter().enumerate() {
        let y = TOP + LINE * (index as f64 + 0.5);
        let Some((ours, peer)) = line.speeds else {
            svg.push(text(16.0, y + 4.0, r#"font-weight="bold""#, &line.label));
            continue;
        };
        let (one, ours_x) = (x(1.0), x(ours));
        svg.extend(
            peer.map(x)
                .map(|at| format!(r#"<circle cx="{at:.1}" cy="{y}" r="4" fill="none" stroke="{PEER}"/>"#)),
        );
        svg.extend([
            text(LEFT - 12.0, y + 4.0, r#"text-anchor="end""#, &line.label),
            format!(r#"<path d="M{one:.1} {y}H{ours_x:.1}" stroke="{OURS}" stroke-width="2"/>"#),
            format!(r#"<circle cx="{ours_x:.1}" cy="{y}" r="4.5" fill="{OURS}"/>"#),
            text(ours_x.max(one) + 9.0, y + 4.0, "", &format!("{ours:.1}")),
        ]);
    }
    svg.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{content}</text>"#)
}
