//! Decides where each box goes.
//!
//! A tree is packed level by level, as Reingold and Tilford do it. Rounds need columns that are fixed in advance,
//! which the general graph layouts do not take.

use unicode_width::UnicodeWidthStr;

use super::figure::{Picture, PictureNode};

/// These are the width of a character and the height of a line, in pixels.
pub const LARGE: [f32; 2] = [7.85, 18.0];
pub const SMALL: [f32; 2] = [6.65, 15.0];
pub const PADDING: [f32; 2] = [10.0, 6.0];
pub const MARGIN: f32 = 14.0;
/// The title and a column's heading each take this much height.
pub const HEADING: f32 = 30.0;
const TREE_GAP: [f32; 2] = [14.0, 30.0];
const COLUMN_GAP: [f32; 2] = [70.0, 10.0];

#[derive(Clone, Copy, Default)]
pub struct Rect {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

pub fn width_of(text: &str, [character, _]: [f32; 2]) -> f32 {
    text.width() as f32 * character
}

fn largest(lengths: impl Iterator<Item = f32>) -> f32 {
    lengths.fold(0.0, f32::max)
}

fn sized(node: &PictureNode) -> Rect {
    let lines = || {
        node.above
            .iter()
            .chain(&node.below)
            .map(|text| (text, SMALL))
            .chain(node.lines.iter().map(|text| (text, LARGE)))
    };
    Rect {
        width: (largest(lines().map(|(text, size)| width_of(text, size))) + 2.0 * PADDING[0]).ceil(),
        height: lines().map(|(_, [_, height])| height).sum::<f32>() + 2.0 * PADDING[1],
        ..Rect::default()
    }
}

pub fn frames(picture: &Picture) -> Vec<Rect> {
    let mut frames: Vec<Rect> = picture.nodes.iter().map(sized).collect();
    if picture.columns.is_empty() {
        place_tree(&picture.nodes, &mut frames);
    } else {
        place_columns(picture, &mut frames);
    }
    frames
}

/// An outline gives a subtree's left and right edge at each level, measured from the middle of its root.
type Outline = Vec<[f32; 2]>;

/// Packs subtrees side by side, as closely as their outlines allow. Returns their middles and their joint outline.
fn packed(outlines: impl Iterator<Item = Outline>) -> (Vec<f32>, Outline) {
    let (mut middles, mut whole) = (Vec::new(), Outline::new());
    for outline in outlines {
        let middle = largest(whole.iter().zip(&outline).map(|([_, right], [left, _])| right - left + TREE_GAP[0]));
        for (level, [left, right]) in outline.into_iter().enumerate() {
            match whole.get_mut(level) {
                Some([_, edge]) => *edge = middle + right,
                None => whole.push([middle + left, middle + right]),
            }
        }
        middles.push(middle);
    }
    let centre = middles.last().map_or(0.0, |last| last / 2.0);
    (
        middles.iter().map(|middle| middle - centre).collect(),
        whole.iter().map(|edges| edges.map(|edge| edge - centre)).collect(),
    )
}

fn place_tree(nodes: &[PictureNode], frames: &mut [Rect]) {
    let parent = |at: usize| nodes[at].from.first().copied().filter(|parent| *parent < at);
    let (mut outlines, mut offsets) = (vec![Outline::new(); nodes.len()], vec![0.0; nodes.len()]);
    let mut pack = |of: Option<usize>, outlines: &mut [Outline]| {
        let children: Vec<usize> = (0..nodes.len()).filter(|at| parent(*at) == of).collect();
        let (middles, outline) = packed(children.iter().map(|child| std::mem::take(&mut outlines[*child])));
        children.into_iter().zip(middles).for_each(|(child, middle)| offsets[child] = middle);
        outline
    };
    for at in (0..nodes.len()).rev() {
        let half = frames[at].width / 2.0;
        outlines[at] = [vec![[-half, half]], pack(Some(at), &mut outlines)].concat();
    }
    let start = MARGIN + largest(pack(None, &mut outlines).iter().map(|[left, _]| -left));
    let level = |at: usize| std::iter::successors(parent(at), |above| parent(*above)).count();
    let levels: Vec<usize> = (0..nodes.len()).map(level).collect();
    let mut heights = vec![0.0_f32; nodes.len()];
    levels
        .iter()
        .zip(&*frames)
        .for_each(|(level, frame)| heights[*level] = heights[*level].max(frame.height + TREE_GAP[1]));
    for at in 0..nodes.len() {
        let middle = offsets[at] + parent(at).map_or(start, |parent| frames[parent].x + frames[parent].width / 2.0);
        frames[at].x = middle - frames[at].width / 2.0;
        frames[at].y = MARGIN + HEADING + heights[..levels[at]].iter().sum::<f32>();
    }
}

fn place_columns(picture: &Picture, frames: &mut [Rect]) {
    let mut x = MARGIN;
    for column in 0..picture.columns.len() {
        let mut own: Vec<usize> = (0..frames.len()).filter(|at| picture.nodes[*at].column == column).collect();
        // A fact goes level with its premises where there is room, which keeps the lines short and apart.
        let wish = |at: usize, frames: &[Rect]| {
            let premises = picture.nodes[at].from.iter().filter_map(|premise| frames.get(*premise));
            let middles: Vec<f32> = premises.map(|frame| frame.y + frame.height / 2.0).collect();
            (!middles.is_empty()).then(|| middles.iter().sum::<f32>() / middles.len() as f32 - frames[at].height / 2.0)
        };
        own.sort_by(|one, other| {
            wish(*one, frames).unwrap_or(f32::MAX).total_cmp(&wish(*other, frames).unwrap_or(f32::MAX))
        });
        let width = largest(own.iter().map(|at| frames[*at].width).chain([width_of(&picture.columns[column], LARGE)]));
        let mut y = MARGIN + 2.0 * HEADING;
        // A line to a later column must not run into a box, as it would seem to start there.
        let later = picture.nodes.iter().filter(|node| node.column > column).flat_map(|node| &node.from);
        let passing = later.filter(|from| picture.nodes.get(**from).is_some_and(|node| node.column < column));
        let mut lanes: Vec<f32> = passing.map(|from| frames[*from].y + frames[*from].height / 2.0).collect();
        lanes.sort_by(f32::total_cmp);
        for at in own {
            let (height, gap) = (frames[at].height, COLUMN_GAP[1]);
            let clear =
                |top: f32, lane: &f32| if (top - gap..top + height + gap).contains(lane) { lane + gap } else { top };
            let top = lanes.iter().fold(wish(at, frames).map_or(y, |wish| wish.max(y)), clear);
            frames[at] = Rect { x, y: top, width, height };
            y = top + height + gap;
        }
        x += width + COLUMN_GAP[0];
    }
}
