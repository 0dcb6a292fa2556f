//! How figures are to be drawn. A manifest keeps these, so `plot` and `merge` draw the same ones.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, input, require};
use crate::input::FigureKeys;
use crate::keyword::keywords;

#[derive(Clone, Debug, Default)]
pub struct FigureOptions {
    pub format: Formats,
    pub size: Size,
    pub title: Option<String>,
    pub view: View,
    /// Of a scan's axis.
    pub x_label: Option<String>,
    /// The columns of a scan that are drawn.
    pub x: Option<String>,
    pub y: Option<String>,
}

impl FigureOptions {
    /// `blame` adds to an error where the key was found.
    pub fn parse(keys: &FigureKeys, blame: impl Fn(&str, Error) -> Error) -> Result<Self> {
        fn or_default<T: FromStr<Err = Error> + Default>(text: &Option<String>) -> Result<T> {
            text.as_deref().map_or(Ok(T::default()), str::parse)
        }
        Ok(Self {
            format: or_default(&keys.format).map_err(|error| blame("format", error))?,
            size: or_default(&keys.size).map_err(|error| blame("size", error))?,
            title: keys.title.clone(),
            x_label: keys.x_label.clone(),
            x: keys.x.clone(),
            y: keys.y.clone(),
            view: or_default(&keys.view).map_err(|error| blame("view", error))?,
        })
    }

    /// As a manifest keeps them.
    pub fn stored(keys: &FigureKeys) -> Result<Self> {
        Self::parse(keys, |key, error| error.at(format_args!("the manifest's figure {key}")))
    }

    pub fn keys(&self) -> FigureKeys {
        let [format, size, view] = [self.format.to_string(), self.size.to_string(), self.view.to_string()].map(Some);
        let Self { title, x_label, x, y, .. } = self.clone();
        FigureKeys { format, size, title, view, x_label, x, y }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
    Pdf,
    Html,
}

keywords!(Format, "format": Svg = "svg", Png = "png", Pdf = "pdf", Html = "html");

/// Formats, each at most once.
#[derive(Clone, Debug)]
pub struct Formats(pub Vec<Format>);

impl Formats {
    pub fn iter(&self) -> impl Iterator<Item = Format> {
        self.0.iter().copied()
    }
}

impl Default for Formats {
    fn default() -> Self {
        Self(vec![Format::Svg, Format::Png])
    }
}

impl FromStr for Formats {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let listed = text.split(',').map(str::parse).collect::<Result<Vec<Format>>>()?;
        Ok(Self(Format::ALL.iter().copied().filter(|format| listed.contains(format)).collect()))
    }
}

impl fmt::Display for Formats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|format| format.word()).collect::<Vec<_>>().join(","))
    }
}

/// In pixels, of which a printed inch has `Size::DPI`.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub width: u32,
    pub height: u32,
    /// The sides and their unit, if a printed size was given.
    pub printed: Option<([f64; 2], &'static str)>,
}

impl Size {
    pub const DPI: f64 = 300.0;
}

impl Default for Size {
    fn default() -> Self {
        Self { width: 1800, height: 1350, printed: None }
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let units = [("mm", Self::DPI / 25.4), ("cm", Self::DPI / 2.54), ("in", Self::DPI), ("px", 1.0)];
        let (unit, pixels) = units.into_iter().find(|(unit, _)| text.trim_end().ends_with(unit)).unwrap_or(("px", 1.0));
        let sides = pair(&text.replace(unit, ""), &['x', 'X', '×', ','])
            .ok_or_else(|| input!("a size is WIDTHxHEIGHT, such as 1800x1350 or 85x70mm; not {text:?}"))?;
        let [width, height] = sides.map(|side| (side * pixels).round());
        require!(
            [width, height].iter().all(|side| (200.0..=8000.0).contains(side)),
            "each side must be from 200 to 8000 pixels (17 to 677 mm), not {width}x{height}; add mm, cm or in for a printed size"
        );
        Ok(Self { width: width as u32, height: height as u32, printed: (unit != "px").then_some((sides, unit)) })
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.printed {
            Some(([width, height], unit)) => write!(f, "{width}x{height}{unit}"),
            None => write!(f, "{}x{}", self.width, self.height),
        }
    }
}

/// Where the 3-D figure is seen from, in degrees, as in MATLAB's `view`.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub azimuth: f64,
    pub elevation: f64,
}

impl Default for View {
    fn default() -> Self {
        Self { azimuth: -20.0, elevation: 14.0 }
    }
}

impl FromStr for View {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || input!("a view is AZIMUTH,ELEVATION in degrees, such as -40,25; not {text:?}");
        let [azimuth, elevation] = pair(text, &[',']).ok_or_else(wrong)?;
        require!(elevation.abs() <= 90.0, "the elevation must be from -90 to 90 degrees, not {elevation}");
        Ok(Self { azimuth, elevation })
    }
}

impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.azimuth, self.elevation)
    }
}

fn pair(text: &str, separators: &[char]) -> Option<[f64; 2]> {
    let (first, second) = text.split_once(separators)?;
    let number = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    Some([number(first)?, number(second)?])
}
