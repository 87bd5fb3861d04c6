//! The viewer: one page that holds its styles, its script and the design as JSON.

mod replay;
mod scale;
mod scene;

use super::canvas::escaped;
use crate::check::Verdict;
use crate::design::{Design, LayerSet};
use scene::Scene;

/// The script's modules. Each may import only from earlier ones.
const MODULES: [&str; 7] = [
    include_str!("script/board.js"),
    include_str!("script/camera.js"),
    include_str!("script/congestion.js"),
    include_str!("script/paint.js"),
    include_str!("script/stage.js"),
    include_str!("script/gestures.js"),
    include_str!("script/main.js"),
];

pub(super) fn page(
    design: &Design,
    verdict: &Verdict,
    layers: LayerSet,
    shows_graph: bool,
) -> String {
    let scene = serde_json::to_string(&Scene::new(design, verdict, layers, shows_graph));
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
