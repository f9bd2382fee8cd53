//! Links: reading the address, and keeping it on the run.

use super::app::App;
use super::hooks::Timer;
use crate::ui::dom::window;
use crate::ui::layout::Place;
use crate::ui::{share, table};
use crate::views::now;
use pathmem_scenario::{Problem, Scenario, Ui, limits::MAX_LINK};
use wasm_bindgen::JsValue;

/// The time that each write of the address uses up, in milliseconds. Safari refuses more than a
/// hundred in half a minute.
const ADDRESS_PERIOD: f64 = 350.0;
/// The writes that may be made ahead of that rate, so that a lone change shows at once.
const ADDRESS_BURST: f64 = 8.0;

/// The present address, split before its keys.
fn address() -> (String, String) {
    let mut page = window().location().href().unwrap_or_default();
    let keys = page.split_off(page.find(['?', '#']).unwrap_or(page.len()));
    (page, keys)
}

impl App {
    /// Follows an address that is edited by hand after its `#`.
    pub(super) fn watch_address(&mut self) {
        self.hooks.listen(&window(), "hashchange", |app, _| {
            if let Some((scenario, problems)) = app.read_address() {
                app.open(scenario, problems);
            }
        });
    }

    /// The run in the address, if that is the component's own and has keys.
    pub(super) fn read_address(&self) -> Option<(Scenario, Vec<Problem>)> {
        let keys = address().1;
        (self.place != Place::Element && keys.len() > 1).then(|| Scenario::from_link(&keys))
    }

    /// The keys of the run on screen as they go in an address, unless they are too long.
    pub(super) fn query(&self) -> Option<String> {
        // A row takes at least four characters, and writing out a long table takes time.
        let rows = self.run.table.as_ref().map_or(0, |table| table.times().len());
        (4 * rows <= MAX_LINK).then(|| share::query(&self.draft.good))?
    }

    /// The address, without keys, of the page that links should open.
    pub(super) fn page(&self) -> String {
        if self.place == Place::Page || self.site.is_empty() {
            address().0
        } else {
            self.site.clone()
        }
    }

    /// Puts the run in the address bar, now or as soon as the browser allows.
    pub(super) fn write_address(&mut self) {
        if self.place != Place::Page {
            return;
        }
        let wait = self.address_spent - (ADDRESS_BURST - 1.0) * ADDRESS_PERIOD - now();
        if wait > 0.0 {
            return self.hooks.after(Timer::Address, wait.ceil(), |app, _| app.write_address());
        }
        let mut query = self.query().unwrap_or_else(|| {
            let mut rest = self.draft.good.clone();
            rest.remove(table::KEY);
            share::query(&rest).unwrap_or_default()
        });
        if query.is_empty() && self.host.has_attribute("link") {
            // With no keys, a one-file copy would open the run that it was saved with.
            query = ["?model=", self.run.model.name()].concat();
        }
        let (page, keys) = address();
        if let Some(history) = window().history().ok().filter(|_| keys != query) {
            self.address_spent = self.address_spent.max(now()) + ADDRESS_PERIOD;
            let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&(page + &query)));
        }
        if let (Some(document), Some(title)) =
            (window().document(), self.dom.part("title").text_content())
        {
            document.set_title(&(title + " · Path Memory"));
        }
    }

    /// Points the links to the full page and the lecture, and refreshes Share.
    pub(super) fn show_links(&self) {
        let mut full = None;
        if self.run.view.ui != Ui::Full && !self.site.is_empty() {
            let mut scenario = self.draft.good.clone();
            for key in ["ui", "controls", "panels", "autoplay"] {
                scenario.remove(key);
            }
            full = share::query(&scenario);
        }
        let lecture = self.dom.part("lecture");
        lecture.show(!self.site.is_empty());
        lecture.set("href", &share::beside(&self.site, "lecture.html"));
        let link = self.dom.part("open");
        link.show(full.is_some());
        link.set("href", &[self.site.as_str(), &full.unwrap_or_default()].concat());
        if self.dom.part("dialog").has_attribute("open") {
            self.fill_share();
        }
    }

    /// Writes the link and the embed code into Share.
    pub(super) fn fill_share(&self) {
        share::fill(&self.dom, &self.draft.good, &self.page(), &self.site);
    }
}
