//! The review page: one file that holds its styles, its script and the design as JSON.

mod extras;
mod items;
mod replay;
mod scale;
mod scene;
mod strokes;

use super::canvas::escaped;
use crate::check::Verdict;
use crate::design::Design;
pub(crate) use extras::{Before, Extras, RunNotes};
use scene::Scene;

/// The script's modules. Each may import only from earlier ones.
const MODULES: [&str; 25] = [
    include_str!("script/scene.js"),
    include_str!("script/dom.js"),
    include_str!("script/words.js"),
    include_str!("script/geometry.js"),
    include_str!("script/board.js"),
    include_str!("script/problems.js"),
    include_str!("script/focus.js"),
    include_str!("script/picking.js"),
    include_str!("script/camera.js"),
    include_str!("script/congestion.js"),
    include_str!("script/pen.js"),
    include_str!("script/paint.js"),
    include_str!("script/spotlight.js"),
    include_str!("script/stage.js"),
    include_str!("script/gestures.js"),
    include_str!("script/switches.js"),
    include_str!("script/replay.js"),
    include_str!("script/chooser.js"),
    include_str!("script/search.js"),
    include_str!("script/lists.js"),
    include_str!("script/tabs.js"),
    include_str!("script/sheets.js"),
    include_str!("script/options.js"),
    include_str!("script/verdict.js"),
    include_str!("script/main.js"),
];

pub(super) fn page(design: &Design, verdict: &Verdict, extras: &Extras) -> String {
    let scene = serde_json::to_string(&Scene::new(&design.drawn(), verdict, extras));
    // Escaping `<` keeps a name from closing the script element that holds the JSON.
    let scene = scene
        .expect("a scene holds only text, numbers and lists")
        .replace('<', "\\u003c");
    // Inline modules cannot import each other, so they are joined without their imports and
    // exports.
    let body = |module: &'static str| {
        module.rfind(".js\";").map_or(module, |last_import| {
            &module[last_import + ".js\";".len()..]
        })
    };
    let lines = MODULES.into_iter().flat_map(|module| body(module).lines());
    let script: String = lines
        .flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"])
        .collect();
    format!(
        include_str!("viewer.html"),
        title = escaped(&design.name),
        style = include_str!("viewer.css"),
        scene = scene,
        script = script
    )
}
