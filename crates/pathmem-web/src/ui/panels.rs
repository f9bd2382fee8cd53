//! The panels: a frame, a title and a caption around each view's canvas.

use super::dialog;
use super::dom::{Dom, Node, escape, window};
use super::layout::{offers, pixels};
use crate::player::Player;
use crate::views::{self, Display, PANELS, Panel};
use pathmem::Method;
use pathmem_scenario::{Model, Run, Scenario, Ui};
use wasm_bindgen::JsCast;
use web_sys::MouseEvent;

/// The font size for which views are drawn. At any other, they are scaled with the text.
const DRAWN_FONT_SIZE: f64 = 14.0;
/// Groups of panels with a button of their own above the scene.
const FEATURED: [(&str, &str); 2] = [("race", "Cost race"), ("map", "Regime map")];
const SWITCH: &str = "<div class=\"row switch\" role=group aria-label=\"Where the modes lie\">\
    <button class=chip data-do=method data-arg=paper>Real axis</button>\
    <button class=chip data-do=method data-arg=auto>Contour</button></div>";

/// A view in its frame.
pub struct Hosted {
    /// The view on its canvas.
    pub display: Display,
    /// The frame.
    pub figure: Node,
    /// The size last given to the view, and the pixel ratio.
    size: [f64; 3],
}

impl Hosted {
    /// Where a pointer is, in the view's own units.
    pub fn locate(&self, event: &MouseEvent) -> (f64, f64) {
        let area = self.display.canvas().get_bounding_client_rect();
        let x = (f64::from(event.client_x()) - area.left()) / area.width();
        let y = (f64::from(event.client_y()) - area.top()) / area.height();
        (x * self.size[0], y * self.size[1])
    }

    /// The canvas.
    pub fn canvas(&self) -> Node {
        Node::from(self.display.canvas().clone().unchecked_into::<web_sys::Element>())
    }

    /// Shows the buttons that the view asks for.
    pub fn show_actions(&self) {
        let Some(row) = self.figure.find(".own") else { return };
        let actions = self.display.actions();
        let button = |_| "<button class=chip data-do=view></button>".to_owned();
        // Buttons are reused by position, so that one whose label changes keeps the focus.
        row.children_from(&actions.iter().map(button).collect::<Vec<_>>());
        for (button, (id, label)) in row.all("button").iter().zip(&actions) {
            button.set("data-arg", id);
            button.text(label);
        }
    }
}

/// The panels on show.
#[derive(Default)]
pub struct Panels {
    /// In the order of the `panels` key.
    pub hosted: Vec<Hosted>,
}

/// The panels that the view keys ask for.
pub fn chosen(run: &Run) -> Vec<&'static Panel> {
    views::panels(run, run.view.panels.as_deref().unwrap_or_default())
}

/// Explains an empty stage, if the run has none of the panels that the view keys name.
pub fn absence(run: &Run) -> Option<String> {
    let asked = run.view.panels.as_deref()?;
    let equation = asked.iter().any(|name| name == "equation");
    (!equation && chosen(run).is_empty()).then(|| {
        let usable = ids(&PANELS.iter().filter(|panel| panel.applies(run)).collect::<Vec<_>>());
        let (asked, usable) = (asked.join(", "), usable.replace(',', ", "));
        format!("panels: this run has nothing to show for {asked}. It has {usable}.")
    })
}

fn named(run: &Run, id: &str) -> Vec<&'static Panel> {
    views::panels(run, &[id.to_owned()])
}

fn has(panels: &[&Panel], panel: &Panel) -> bool {
    panels.iter().any(|listed| listed.id == panel.id)
}

fn ids(panels: &[&'static Panel]) -> String {
    panels.iter().map(|panel| panel.id).collect::<Vec<_>>().join(",")
}

/// Switches `id`, a panel or a group, on or off, in as few words as will do for the link.
pub fn toggle(scenario: &mut Scenario, run: &Run, id: &str) {
    let (mut shown, group) = (chosen(run), named(run, id));
    let was_on = group.iter().all(|panel| has(&shown, panel));
    shown.retain(|panel| !has(&group, panel));
    if !was_on {
        // What is switched on comes first, where it is seen.
        let at = usize::from(shown.first().is_some_and(|panel| panel.is_scene()));
        for panel in group.into_iter().rev() {
            shown.insert(at, panel);
        }
    }
    let wanted = ids(&shown);
    let suffices = |scenario: &Scenario| {
        ids(&views::panels(run, &scenario.view().panels.unwrap_or_default())) == wanted
    };
    scenario.remove("panels");
    // An empty list would mean the usual panels.
    for text in [&["scene,", id, ",default"].concat(), &wanted, "equation"] {
        if !suffices(scenario) {
            let _ = scenario.set("panels", text);
        }
    }
}

impl Panels {
    /// Builds the frames for `run`, keeping the views that stay.
    pub fn show(&mut self, dom: &Dom, run: &Run, dark: bool) {
        let panels = chosen(run);
        let frames = |scene: bool| -> Vec<String> {
            let panels = panels.iter().filter(|panel| panel.is_scene() == scene);
            panels.map(|panel| frame(panel, run)).collect()
        };
        dom.part("scene").children_from(&frames(true));
        dom.part("plots").children_from(&frames(false));
        let narrow = panels.iter().filter(|panel| !panel.is_scene() && !is_wide(panel));
        dom.part("plots").set("data-count", &narrow.count().to_string());

        let mut old = std::mem::take(&mut self.hosted);
        let body = dom.part("body");
        for panel in &panels {
            let Some(figure) = body.find(&format!("[data-panel={}]", panel.id)) else { continue };
            let kept = old.iter().position(|hosted| hosted.figure == figure);
            let hosted = kept.map(|index| old.swap_remove(index)).or_else(|| {
                let canvas = (*figure.find("canvas")?).clone().unchecked_into();
                Some(Hosted { display: Display::new(panel, canvas)?, figure, size: [0.0; 3] })
            });
            let Some(mut hosted) = hosted else { continue };
            for (selector, text) in [("h2", panel.title(run)), ("p", panel.caption(run))] {
                hosted.figure.find(selector).inspect(|node| node.text(text));
            }
            hosted.display.set_dark(dark);
            self.hosted.push(hosted);
        }

        show_choosers(dom, run, &panels);
        let method = match run.method {
            Method::Auto { .. } => "auto",
            Method::Paper { .. } => "paper",
            Method::Direct { .. } => "direct",
        };
        for button in body.all("[data-do=method]") {
            button.state("aria-pressed", button.read("data-arg") == method);
        }
    }

    /// Gives each view the size of its canvas on the screen. Returns whether any changed.
    pub fn measure(&mut self, dom: &Dom) -> bool {
        let mut changed = false;
        let zoom = (pixels(&dom.part("app"), "font-size") / DRAWN_FONT_SIZE).max(1.0);
        for hosted in &mut self.hosted {
            let canvas = hosted.canvas();
            let (width, height) =
                (f64::from(canvas.client_width()), f64::from(canvas.client_height()));
            if width < 1.0 || height < 1.0 {
                continue;
            }
            // Slide decks enlarge their content with a transform.
            let enlarged = (canvas.get_bounding_client_rect().width() / width).min(4.0);
            let enlarged = if enlarged > 1.02 { enlarged } else { 1.0 };
            let size =
                [width / zoom, height / zoom, window().device_pixel_ratio() * zoom * enlarged];
            if size != hosted.size {
                hosted.size = size;
                hosted.display.resize(size[0], size[1], size[2]);
                changed = true;
            }
        }
        changed
    }

    /// Draws what is due. Returns whether more is due.
    pub fn paint(&mut self, player: &mut Player, plots: bool) -> bool {
        if !plots {
            let bottom = window().inner_height().ok().and_then(|height| height.as_f64());
            for Hosted { display, .. } in &mut self.hosted {
                let area = display.canvas().get_bounding_client_rect();
                display.set_in_sight(
                    area.bottom() > 0.0 && bottom.is_none_or(|bottom| area.top() < bottom),
                );
            }
        }
        let sized = self.hosted.iter_mut().filter(|hosted| hosted.size[0] > 0.0);
        views::paint(
            player,
            &mut sized.map(|hosted| &mut hosted.display).collect::<Vec<_>>(),
            plots,
        )
    }

    /// Refreshes the text that stands for each canvas.
    pub fn describe(&mut self, player: &Player) {
        for hosted in &mut self.hosted {
            let summary = hosted.display.summary(player);
            hosted.canvas().set("aria-label", &summary);
        }
    }

    /// The panel that holds `node`.
    pub fn around(&mut self, node: &Node) -> Option<&mut Hosted> {
        let figure = node.within("[data-panel]")?;
        self.hosted.iter_mut().find(|hosted| hosted.figure == figure)
    }
}

fn is_wide(panel: &Panel) -> bool {
    panel.is_wide() || panel.id == "map"
}

fn frame(panel: &Panel, run: &Run) -> String {
    let mut class = String::from(if panel.is_scene() { "" } else { "card" });
    if is_wide(panel) {
        class += " wide";
    }
    // The full page has the switch above the scene.
    let switched = panel.id == "nodes"
        && run.view.ui != Ui::Full
        && offers(&run.view, "method", run.view.ui == Ui::Compact);
    format!(
        "<figure class=\"{class}\" data-panel={}><div class=head><h2></h2>{}\
         <div class=\"row own\"></div></div><div class=canvas><canvas tabindex=0 role={}></canvas>\
         </div><p class=quiet></p></figure>",
        panel.id,
        if switched { SWITCH } else { "" },
        if panel.is_interactive(run) { "application" } else { "img" }
    )
}

/// Writes the buttons above the scene, and ticks the boxes of the dialog if it is open.
fn show_choosers(dom: &Dom, run: &Run, shown: &[&Panel]) {
    let mut buttons = Vec::new();
    if run.model == Model::Stefan && run.view.ui == Ui::Full && offers(&run.view, "method", true) {
        buttons.push(SWITCH.into());
    }
    if offers(&run.view, "panels", true) {
        for (id, label) in FEATURED.iter().filter(|(id, _)| !named(run, id).is_empty()) {
            buttons
                .push(format!("<button class=chip data-do=panel data-arg={id}>{label}</button>"));
        }
        buttons
            .push("<button class=chip data-do=panels aria-haspopup=dialog>Panels…</button>".into());
    }
    dom.part("actions").children_from(&buttons);
    for control in dom.part("app").all("[data-do=panel]") {
        let on = named(run, &control.read("data-arg")).iter().all(|panel| has(shown, panel));
        if control.has_attribute("type") {
            control.input().set_checked(on);
        } else {
            control.state("aria-pressed", on);
        }
    }
}

/// Opens the dialog that lists every panel of the model.
pub fn open_chooser(dom: &Dom, run: &Run) {
    let mut markup = String::from("<div class=columns>");
    for panel in PANELS.iter().filter(|panel| panel.applies(run)) {
        markup += &format!(
            "<label class=check><input type=checkbox data-do=panel data-arg={}>\
             <span>{}<small>{}</small></span></label>",
            panel.id,
            escape(panel.title(run)),
            escape(panel.caption(run))
        );
    }
    markup += "</div><div><button data-do=usual-panels>Back to the usual panels</button></div>";
    dialog::open(dom, "Panels", &markup);
    show_choosers(dom, run, &chosen(run));
}
