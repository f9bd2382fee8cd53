//! Lights a grid of wave heights like the surface of a liquid.
//!
//! The wave has one wavelength, so the solver is asked for a coarse grid only. A cubic B-spline
//! fills in between, and gives slopes with no creases for the light to catch.

use crate::views::{Colour, Palette, Raster};

/// Image pixels along one cell of the grid.
pub const DETAIL: usize = 4;
/// The grid points that the spline needs beyond the image, both sides together.
pub const BORDER: usize = 3;

/// The spline's four weights at each pixel of a cell: for the value, and for the slope per cell.
fn weights() -> [[[f32; 4]; 2]; DETAIL] {
    std::array::from_fn(|pixel| {
        let a = (pixel as f32 + 0.5) / DETAIL as f32;
        let b = 1.0 - a;
        let value =
            [b * b * b, 4.0 + a * a * (3.0 * a - 6.0), 4.0 + b * b * (3.0 * b - 6.0), a * a * a];
        let slope = [-b * b, a * (3.0 * a - 4.0), -b * (3.0 * b - 4.0), a * a];
        [value.map(|weight| weight / 6.0), slope.map(|weight| weight / 2.0)]
    })
}

/// An image of the liquid, with its working space.
#[derive(Default)]
pub struct Liquid {
    pub image: Raster,
    /// Heights and slopes along x, fine along x and still coarse along y, from the top down.
    across: [Vec<f32>; 2],
    /// Height and the two slopes along one row of the image.
    row: [Vec<f32>; 3],
}

impl Liquid {
    /// Shades `heights`, which has rows of `columns` from the bottom up, `spacing` apart.
    /// A height of `peak` gets the full colour of a crest.
    pub fn shade(
        &mut self,
        heights: &[f64],
        columns: usize,
        spacing: f64,
        peak: f64,
        palette: &Palette,
    ) {
        let weights = weights();
        let (width, height) =
            ((columns - BORDER) * DETAIL, (heights.len() / columns - BORDER) * DETAIL);
        self.across.iter_mut().for_each(Vec::clear);
        for cell in heights.rchunks(columns).flat_map(|row| row.windows(4)) {
            let near: [f32; 4] = std::array::from_fn(|index| (cell[index] / peak) as f32);
            for (kind, out) in self.across.iter_mut().enumerate() {
                out.extend(
                    weights.map(|w| (0..4).map(|index| w[kind][index] * near[index]).sum::<f32>()),
                );
            }
        }
        self.image.columns = width;
        self.image.smooth = true;
        self.image.pixels.resize(width * height, [0; 4]);
        for (index, pixels) in self.image.pixels.chunks_exact_mut(width).enumerate() {
            let [value, slope] = weights[index % DETAIL];
            let per_unit = |weights: [f32; 4]| weights.map(|weight| weight / spacing as f32);
            let parts = [(0, value), (1, per_unit(value)), (0, per_unit(slope))];
            for (out, (source, [wa, wb, wc, wd])) in self.row.iter_mut().zip(parts) {
                let [a, b, c, d] = [0, 1, 2, 3]
                    .map(|row| &self.across[source][(index / DETAIL + row) * width..][..width]);
                out.resize(width, 0.0);
                for x in 0..width {
                    out[x] = wa * a[x] + wb * b[x] + wc * c[x] + wd * d[x];
                }
            }
            light(&self.row, pixels, palette);
        }
    }
}

/// Colours a row from its heights and its slopes to the right and downwards. The loop has no
/// branches, so that it compiles to SIMD.
fn light(row: &[Vec<f32>; 3], pixels: &mut [[u8; 4]], palette: &Palette) {
    let channels = |Colour([red, green, blue, _]): Colour| [red, green, blue].map(f32::from);
    let [trough, level, crest] = palette.liquid.map(channels);
    let gloss = if palette.dark { 0.5 } else { 0.75 };
    let [heights, right, down] = [0, 1, 2].map(|part| &row[part][..pixels.len()]);
    for (x, pixel) in pixels.iter_mut().enumerate() {
        // The lamp is to the top left, so a slope that rises to the right or downwards faces it.
        let (facing, sideways) = (0.6 * right[x] + 0.8 * down[x], 0.8 * right[x] - 0.6 * down[x]);
        let tone = 1.1 * heights[x] + 2.2 * facing;
        let tone = tone / (1.0 + tone * tone).sqrt();
        let miss = 1.0 + 130.0 * ((facing - 0.27) * (facing - 0.27) + 0.6 * sideways * sideways);
        let glint = gloss / (miss * miss);
        let (up, under) = (0.5 * (tone.abs() + tone), 0.5 * (tone.abs() - tone));
        let channel = |index: usize| {
            let base = level[index]
                + up * (crest[index] - level[index])
                + under * (trough[index] - level[index]);
            // Adding 2²³ leaves the rounded value in the low bits.
            (base + glint * (255.0 - base) + 8_388_608.0).to_bits() & 0xff
        };
        *pixel = (channel(0) | channel(1) << 8 | channel(2) << 16 | 0xff << 24).to_le_bytes();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mound_is_drawn_where_it_is_and_lit_from_the_top_left() {
        // The mound is in the upper right quarter: rows count from the bottom.
        let mound = |index: usize| {
            let (x, y) = ((index % 43) as f64 - 31.0, (index / 43) as f64 - 31.0);
            libm::exp(-(x * x + y * y) / 18.0)
        };
        let mut liquid = Liquid::default();
        liquid.shade(&(0..43 * 43).map(mound).collect::<Vec<_>>(), 43, 0.5, 1.0, &Palette::DARK);
        assert_eq!((liquid.image.columns, liquid.image.pixels.len()), (160, 160 * 160));
        let green = |x: usize, y: usize| liquid.image.pixels[y * 160 + x][1];
        let level = Palette::DARK.liquid[1].0[1];
        assert!(green(40, 120).abs_diff(level) <= 1 && green(120, 120).abs_diff(level) <= 1);
        assert!(green(120, 40) > level + 40);
        assert!(green(112, 32) > green(128, 48) + 40);
    }
}
