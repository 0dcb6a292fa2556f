//! From the SVG drawing to the formats that were asked for.

use std::cell::LazyCell;

use resvg::{tiny_skia, usvg};

use super::font;
use super::options::{FigureOptions, Format, Size};
use crate::error::{Error, Result};
use crate::store::Figure;

pub fn figures(kind: &'static str, svg: &str, options: &FigureOptions) -> Result<Vec<Figure>> {
    let tree = LazyCell::new(|| {
        let mut settings = usvg::Options::default();
        settings.fontdb_mut().load_font_data(font::data().to_vec());
        if !font::missing_glyphs(svg).is_empty() {
            settings.fontdb_mut().load_system_fonts();
        }
        usvg::Tree::from_str(svg, &settings).map_err(|error| error.to_string())
    });
    let mut figures = Vec::new();
    for format in options.format.iter() {
        let tree = || tree.as_ref().map_err(String::clone);
        let content = match format {
            Format::Svg => Ok(with_printed_size(svg, options.size).into_bytes()),
            Format::Png => tree().and_then(|tree| rasterize(tree, options.size).map_err(|error| error.to_string())),
            Format::Pdf => tree().and_then(|tree| {
                let page = svg2pdf::PageOptions { dpi: Size::DPI as f32 };
                svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), page).map_err(|error| error.to_string())
            }),
            Format::Html => continue,
        };
        let content =
            content.map_err(|cause| Error::Failed(format!("the {kind} figure could not be converted: {cause}")))?;
        figures.push(Figure { kind, extension: format.word(), content });
    }
    Ok(figures)
}

/// SVG has no resolution, so a printed size must be given in its own unit.
fn with_printed_size(svg: &str, size: Size) -> String {
    let Some(([width, height], unit)) = size.printed else { return svg.to_owned() };
    let in_pixels = format!(r#"width="{}" height="{}""#, size.width, size.height);
    svg.replacen(&in_pixels, &format!(r#"width="{width}{unit}" height="{height}{unit}""#), 1)
}

/// An opaque PNG that records its resolution, so that a document gives it the right size.
fn rasterize(tree: &usvg::Tree, size: Size) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut pixmap = tiny_skia::Pixmap::new(size.width, size.height).ok_or("it has no area")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
    let colours: Vec<u8> =
        pixmap.pixels().iter().flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();

    let mut file = Vec::new();
    let per_metre = (Size::DPI / 0.0254).round() as u32;
    let mut encoder = png::Encoder::new(&mut file, size.width, size.height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&colours)?;
    writer.finish()?;
    Ok(file)
}
